import { useLingui } from '@muster/i18n/macro';
import { useId, type ReactElement } from 'react';
import { TextField } from '../../components/index.ts';
import { useHydrated } from '../../format/use-hydrated.ts';

/** Without a value of its own, it proposes the browser's zone. */
export function ZoneField(field: { name: string; defaultValue?: string }): ReactElement {
  const { t } = useLingui();
  const listId = useId();
  const hydrated = useHydrated();
  const zones = hydrated ? Intl.supportedValuesOf('timeZone') : [];
  const own = hydrated ? Intl.DateTimeFormat().resolvedOptions().timeZone : undefined;
  return (
    <div>
      <TextField
        label={t`Time zone`}
        placeholder="Europe/Berlin"
        list={listId}
        required
        defaultValue={own}
        {...field}
      />
      <datalist id={listId}>
        {zones.map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
    </div>
  );
}
