import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

export interface SelectOption {
  value: string;
  label: string;
}

/** A labelled `<select>`, filled from `options` or with `<option>` children. */
export function SelectField({
  options = [],
  children,
  ...props
}: FieldProps & { options?: readonly SelectOption[] } & ComponentProps<'select'>): ReactElement {
  return (
    <Field {...props}>
      {(control) => (
        <select className={controlClass} {...control}>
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
