import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

interface SelectOption {
  value: string;
  label: string;
}

/** A list, or labels by value. Use a list where values are numbers, which an object would sort. */
export type SelectOptions = SelectOption[] | Record<string, string>;

/** A labelled `<select>`, filled from `options` or with `<option>` children. */
export function SelectField({
  options = [],
  children,
  ...props
}: FieldProps & { options?: SelectOptions } & ComponentProps<'select'>): ReactElement {
  const list = Array.isArray(options)
    ? options
    : Object.entries(options).map(([value, label]) => ({ value, label }));
  return (
    <Field {...props}>
      {(control) => (
        <select className={`${controlClass} pr-1 text-ellipsis`} {...control}>
          {children}
          {list.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
