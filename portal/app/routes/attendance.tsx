import type { Attendance, Page } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData, useSearchParams } from 'react-router';
import { EmptyState, DayRangeFilters, FilterBar, PageHeader } from '../components/index.ts';
import { IntervalTable } from '../features/punches/interval-table.tsx';
import type { SiteOutline } from '../features/sites/site.ts';
import { SiteFilter } from '../features/sites/staff-filters.tsx';
import { listQuery, type RouteArgs } from '../server/index.server.ts';

export async function loader({
  request,
  context: { attendance },
}: RouteArgs): Promise<{ page: Page<Attendance, '/attendances'>; sites: SiteOutline[] }> {
  const query = listQuery(request, 'search', 'from', 'to', 'person', 'site');
  const page = await attendance.list('/attendances', { query });
  return { page, sites: await attendance.all('/sites') };
}

export default function AttendancePage(): ReactElement {
  const { t } = useLingui();
  const { page, sites } = useLoaderData<typeof loader>();
  const person = useSearchParams()[0].get('person');
  const name = page.items[0]?.personName;
  const ofPerson = name ? t`The check-ins of ${name}.` : t`The check-ins of one person.`;
  return (
    <>
      <PageHeader
        title={t`Attendance`}
        description={person ? ofPerson : t`The check-ins of everyone you may see.`}
      />
      <FilterBar search={t`Name or employee number`}>
        <DayRangeFilters />
        <SiteFilter sites={sites} />
        {person && <input type="hidden" name="person" value={person} />}
      </FilterBar>
      <IntervalTable
        withPerson
        page={page}
        empty={
          <EmptyState title={t`Nobody has checked in yet`}>
            {t`Ask people to sign in to this portal and press Check in.`}
          </EmptyState>
        }
      />
    </>
  );
}
