import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

/** A labelled `<input>` of any type. `className` goes on the wrapper, all else on the input. */
export function TextField({
  label,
  hint,
  error,
  id,
  className,
  ...input
}: FieldProps & ComponentProps<'input'>): ReactElement {
  return (
    <Field label={label} hint={hint} error={error} id={id} className={className}>
      {(control) => <input className={controlClass} {...control} {...input} />}
    </Field>
  );
}
