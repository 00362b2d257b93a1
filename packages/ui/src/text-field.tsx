import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

/** A labelled `<input>` of any type. `className` goes on the wrapper, all else on the input. */
export function TextField(props: FieldProps & ComponentProps<'input'>): ReactElement {
  return <Field {...props}>{(control) => <input className={controlClass} {...control} />}</Field>;
}
