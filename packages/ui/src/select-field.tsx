import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

export interface SelectOption {
  value: string;
  label: string;
}

/** A labelled `<select>`, filled from `options` or with `<option>` children. */
export function SelectField({
  label,
  hint,
  error,
  id,
  className,
  options = [],
  children,
  ...select
}: FieldProps & { options?: readonly SelectOption[] } & ComponentProps<'select'>): ReactElement {
  return (
    <Field label={label} hint={hint} error={error} id={id} className={className}>
      {(control) => (
        <select className={controlClass} {...control} {...select}>
          {children}
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
