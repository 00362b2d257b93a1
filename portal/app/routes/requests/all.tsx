import type { Attendance, Page } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData, useSearchParams } from 'react-router';
import { EmptyState, FilterBar } from '../../components/index.ts';
import { handleDecision } from '../../features/requests/decisions.server.ts';
import { QueueHeader } from '../../features/requests/queue-header.tsx';
import { RequestTable, StatusFilter } from '../../features/requests/request-table.tsx';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

export const loader = ({ request, context }: RouteArgs): Promise<Page<Attendance, '/requests'>> =>
  context.attendance.list('/requests', { query: listQuery(request, 'search', 'status') });

export const action = handleDecision;

export default function AllRequests(): ReactElement {
  const { t } = useLingui();
  const [query] = useSearchParams();
  return (
    <>
      <QueueHeader />
      <FilterBar search={t`Name, number or reason`}>
        <StatusFilter />
      </FilterBar>
      <RequestTable
        withPerson
        toDecide={query.get('status') === 'pending'}
        page={useLoaderData<typeof loader>()}
        empty={
          <EmptyState title={t`No requests yet`}>
            {t`Staff ask for corrections and leave in this portal.`}
          </EmptyState>
        }
      />
    </>
  );
}
