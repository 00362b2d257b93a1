import { useLingui } from '@muster/i18n/macro';
import type { ComponentProps, ReactElement } from 'react';
import { controlClass, Field, type FieldProps } from './field.tsx';

/**
 * The field for a one-time code. It has no `maxLength`, which would cut a pasted `123 456` short.
 * A page's script finds it by `data-code-digits`, and submits once `isCompleteCode` says so.
 */
export function CodeField({
  label,
  digits = 6,
  ...props
}: Partial<FieldProps> & { digits?: number } & ComponentProps<'input'>): ReactElement {
  const { t } = useLingui();
  return (
    <Field label={label ?? t`Code`} {...props}>
      {(control) => (
        <input
          name="code"
          inputMode="numeric"
          autoComplete="one-time-code"
          autoCapitalize="none"
          spellCheck={false}
          required
          data-code-digits={digits}
          className={`${controlClass} text-center font-mono text-2xl tracking-[0.3em]`}
          {...control}
        />
      )}
    </Field>
  );
}
