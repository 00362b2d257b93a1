import { plural, useLingui } from '@muster/i18n/macro';
import type { ComponentProps, ReactElement } from 'react';
import { Checkbox } from './checkbox.tsx';
import type { Strength } from './password-strength.ts';
import { StrengthMeter } from './strength-meter.tsx';
import { TextField } from './text-field.tsx';

/** It is typed only once, and often on a phone, so it can be shown. That needs a page's script. */
export function NewPasswordField({
  shortest,
  strength,
  reveal,
  ...field
}: {
  shortest: number;
  strength?: Strength | undefined;
  /** For the box that shows the password. */
  reveal: ComponentProps<'input'>;
} & ComponentProps<typeof TextField>): ReactElement {
  const { t } = useLingui();
  return (
    <div data-shortest-password={shortest}>
      <TextField
        type={reveal.checked ? 'text' : 'password'}
        autoComplete="new-password"
        autoCapitalize="none"
        spellCheck={false}
        hint={
          !field.error &&
          t`${plural(shortest, { one: 'At least # character. A few words work well.', other: 'At least # characters. A few words work well.' })}`
        }
        required
        {...field}
      />
      <StrengthMeter {...strength} />
      <Checkbox
        label={t`Show what I type`}
        className="mt-2 text-sm has-disabled:hidden"
        {...reveal}
      />
    </div>
  );
}
