import type { Attendance } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Filter } from '../../components/index.ts';
import type { Service } from '../../server/index.server.ts';
import type { SiteOutline } from './site.ts';

export interface StaffChoices {
  sites: SiteOutline[];
  departments: string[];
}

export async function loadStaffChoices(attendance: Service<Attendance>): Promise<StaffChoices> {
  const [sites, departments] = await Promise.all([
    attendance.all('/sites'),
    attendance.all('/departments'),
  ]);
  return { sites, departments: departments.map(({ id }) => id) };
}

/** It goes inside a `FilterBar`. */
export function SiteFilter({ sites }: Pick<StaffChoices, 'sites'>): ReactElement | null {
  const { t } = useLingui();
  const options = sites.map(({ key, name }) => ({ value: key, label: name }));
  return sites.length > 1 ? (
    <Filter name="site" label={t`Site`} options={[{ value: '', label: t`All` }, ...options]} />
  ) : null;
}

/** Narrows a list of people to a site and a department. It goes inside a `FilterBar`. */
export function StaffFilters({ sites, departments }: StaffChoices): ReactElement {
  const { t } = useLingui();
  return (
    <>
      <SiteFilter sites={sites} />
      {departments.length > 0 && (
        <Filter
          name="department"
          label={t`Department`}
          options={[
            { value: '', label: t`All` },
            ...departments.map((value) => ({ value, label: value })),
          ]}
        />
      )}
    </>
  );
}
