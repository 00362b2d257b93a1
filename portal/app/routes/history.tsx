import type { Attendance, Page } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  ButtonLink,
  EmptyState,
  DayRangeFilters,
  FilterBar,
  PageHeader,
} from '../components/index.ts';
import { IntervalTable } from '../features/punches/interval-table.tsx';
import { listQuery, type RouteArgs } from '../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Page<Attendance, '/attendances/me'>> {
  return args.context.attendance.list('/attendances/me', {
    query: listQuery(args.request, 'search', 'from', 'to'),
  });
}

export default function History(): ReactElement {
  const { t } = useLingui();
  return (
    <>
      <PageHeader
        title={t`History`}
        description={t`Your check-ins, newest first. Open a day to see its proof or to correct it.`}
        actions={
          <ButtonLink to="/corrections/new" variant="secondary">
            {t`Add missing time`}
          </ButtonLink>
        }
      />
      <FilterBar search={t`Remarks`}>
        <DayRangeFilters />
      </FilterBar>
      <IntervalTable
        page={useLoaderData<typeof loader>()}
        empty={
          <EmptyState
            title={t`No check-ins yet`}
            action={<ButtonLink to="/">{t`Go to Today`}</ButtonLink>}
          >
            {t`Each time you check in, it appears here.`}
          </EmptyState>
        }
      />
    </>
  );
}
