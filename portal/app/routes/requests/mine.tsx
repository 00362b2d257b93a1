import type { Attendance, Page } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { ButtonLink, EmptyState, FilterBar, PageHeader } from '../../components/index.ts';
import { RequestTable, StatusFilter } from '../../features/requests/request-table.tsx';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

export function loader({ request, context }: RouteArgs): Promise<Page<Attendance, '/requests/me'>> {
  return context.attendance.list('/requests/me', { query: listQuery(request, 'search', 'status') });
}

export default function MyRequests(): ReactElement {
  const { t } = useLingui();
  return (
    <>
      <PageHeader
        title={t`Requests and leave`}
        description={t`Your manager or HR decides. You get the answer by mail.`}
        actions={
          <>
            <ButtonLink to="/corrections/new" variant="secondary">
              {t`Add missing time`}
            </ButtonLink>
            <ButtonLink to="/requests/leave">{t`Ask for leave`}</ButtonLink>
          </>
        }
      />
      <FilterBar search={t`Reason`}>
        <StatusFilter />
      </FilterBar>
      <RequestTable
        page={useLoaderData<typeof loader>()}
        empty={
          <EmptyState title={t`No requests yet`}>
            {t`To correct a check-in, open its day in your history.`}
          </EmptyState>
        }
      />
    </>
  );
}
