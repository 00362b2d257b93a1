import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { SelectField } from '../../components/index.ts';
import { useHydrated } from '../../format/use-hydrated.ts';
import type { SiteOutline } from '../sites/site.ts';
import type { Import } from './use-import.ts';

export function ImportSite({
  job,
  sites,
  none,
  hint,
}: {
  job: Import;
  sites: SiteOutline[];
  none: string;
  hint: string;
}): ReactElement {
  const { t } = useLingui();
  return (
    <SelectField
      label={t`Site`}
      hint={hint}
      value={job.settings.site}
      disabled={!useHydrated() || job.progress?.stage === 'saving'}
      options={sites.map(({ key, name, timeZone }) => ({
        value: key,
        label: `${name} (${timeZone})`,
      }))}
      onChange={({ target }) => job.change({ site: target.value })}
    >
      <option value="">{none}</option>
    </SelectField>
  );
}
