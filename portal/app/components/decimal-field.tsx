import type { ComponentProps, ReactElement } from 'react';
import { useFormat } from '../format/use-format.ts';
import { TextField } from './fields.tsx';

const AS_TYPED = { useGrouping: false, numberingSystem: 'latn', maximumFractionDigits: 6 };

interface Props extends Omit<ComponentProps<typeof TextField>, 'type' | 'defaultValue'> {
  defaultValue?: number | undefined;
  /** It may be below zero. A phone's decimal keypad may have no minus. */
  signed?: boolean;
}

/** For any number: `type="number"` follows the browser, and can turn `1,5` into 15. */
export function DecimalField({ defaultValue, signed, ...field }: Props): ReactElement {
  const format = useFormat();
  return (
    <TextField
      inputMode={signed ? 'text' : 'decimal'}
      autoComplete="off"
      defaultValue={defaultValue === undefined ? '' : format.number(defaultValue, AS_TYPED)}
      {...field}
    />
  );
}
