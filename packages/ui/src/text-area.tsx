import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

/** A labelled `<textarea>`. */
export function TextArea(props: FieldProps & ComponentProps<'textarea'>): ReactElement {
  return (
    <Field {...props}>
      {(control) => <textarea rows={3} className={controlClass} {...control} />}
    </Field>
  );
}
