import { useLingui } from '@muster/i18n/macro';
import { useState, type ComponentProps, type ReactElement } from 'react';
import type { Failure } from '../../../src/api/refusal.ts';
import { SelectField, TextField } from '../../components/index.ts';
import type { Fields } from '../../server/index.server.ts';

/** A typed time with the offset that was chosen for it, if any. */
export const withOffset = (fields: Fields, name: string, time: string): string =>
  time + fields.text(`${name}Offset`);

/** A time on the site's clocks. When it came twice that night, the field asks which is meant. */
export function TimeField({
  failure,
  ...field
}: { failure: Failure | undefined; name: string; label: string } & ComponentProps<
  typeof TextField
>): ReactElement {
  const { t } = useLingui();
  const [asked, setAsked] = useState<{ failure: Failure; offsets: string[] }>();
  if (
    failure?.code === 'ambiguous_time' &&
    failure.fields[field.name] &&
    asked?.failure !== failure
  ) {
    setAsked({ failure, offsets: failure.meta?.offsets ?? [] });
  }
  const [first, second] = asked?.offsets ?? [];
  return (
    <div className="min-w-0 space-y-2">
      <TextField
        type="time"
        {...field}
        onChange={() => setAsked((old) => old && { ...old, offsets: [] })}
      />
      {first && second && (
        <SelectField
          name={`${field.name}Offset`}
          label={t`${{ label: field.label }}: which of the two?`}
          options={[
            { value: first, label: t`Before the clocks went back (${{ offset: first }})` },
            { value: second, label: t`After the clocks went back (${{ offset: second }})` },
          ]}
        />
      )}
    </div>
  );
}
