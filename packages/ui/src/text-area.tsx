import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

/** A labelled `<textarea>`. */
export function TextArea({
  label,
  hint,
  error,
  id,
  className,
  ...textarea
}: FieldProps & ComponentProps<'textarea'>): ReactElement {
  return (
    <Field label={label} hint={hint} error={error} id={id} className={className}>
      {(control) => <textarea rows={3} className={controlClass} {...control} {...textarea} />}
    </Field>
  );
}
