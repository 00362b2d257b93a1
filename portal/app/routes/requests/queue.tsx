import type { Attendance, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import { EmptyState, Filter, FilterBar, Notice, useRefresh } from '../../components/index.ts';
import { badFilter, type BadFilter } from '../../features/lists/bad-filter.server.ts';
import { filteredPath } from '../../features/lists/filtered-path.ts';
import { handleDecision } from '../../features/requests/decisions.server.ts';
import { ExceptionTable } from '../../features/requests/exception-table.tsx';
import { QueueHeader } from '../../features/requests/queue-header.tsx';
import { RequestTable } from '../../features/requests/request-table.tsx';
import type { SiteOutline } from '../../features/sites/site.ts';
import { SiteFilter } from '../../features/sites/staff-filters.tsx';
import { FLAGS } from '../../features/timesheets/timesheet.ts';
import { listQuery, unchecked, type RouteArgs } from '../../server/index.server.ts';

async function readExceptions(args: RouteArgs): Promise<Page<Attendance, '/exceptions'>> {
  const query = listQuery(args.request, 'search', 'from', 'to', 'site', 'flag');
  for (;;) {
    // A page of people who have no exception is empty, and still has a next one.
    const page = await args.context.attendance.list('/exceptions', { query });
    if (page.items.length > 0 || !page.nextCursor) return page;
    query['page[after]'] = unchecked(page.nextCursor);
  }
}

interface Data {
  requests: Page<Attendance, '/requests'> | null;
  exceptions: Page<Attendance, '/exceptions'> | BadFilter;
  sites: SiteOutline[];
}

export async function loader(args: RouteArgs): Promise<Data> {
  const { attendance } = args.context;
  const isFirstPage = !new URL(args.request.url).searchParams.has('after');
  const [requests, exceptions, sites] = await Promise.all([
    isFirstPage ? attendance.list('/requests', { query: { 'filter[status]': 'pending' } }) : null,
    readExceptions(args).catch((error: unknown) => badFilter(error, args.context.say)),
    attendance.all('/sites'),
  ]);
  return { requests, exceptions, sites };
}

export const action = handleDecision;

const FLAG_CHOICES = [
  { value: '', label: 'Any' },
  ...Object.entries(FLAGS)
    .filter(([, [, tone]]) => tone === 'error' || tone === 'warning')
    .map(([value, [label]]) => ({ value, label })),
];
const HEADING = 'pt-2 text-lg font-semibold tracking-tight';

export default function Queue(): ReactElement {
  const { requests, exceptions, sites } = useLoaderData<typeof loader>();
  useRefresh();
  return (
    <>
      <QueueHeader />

      {requests && (
        <>
          <h2 className={HEADING}>Requests</h2>
          {requests.items.length > 0 ? (
            <RequestTable withPerson toDecide page={{ items: requests.items }} empty={null} />
          ) : (
            <p className="text-muted">No request is waiting.</p>
          )}
          {requests.nextCursor && (
            <p>
              More are waiting.{' '}
              <Link to={filteredPath('/queue/requests', { status: 'pending' })}>See them all</Link>
            </p>
          )}
        </>
      )}
      <h2 className={HEADING}>Flagged days</h2>
      <FilterBar search="Name or employee number">
        <Filter name="from" label="From" type="date" />
        <Filter name="to" label="To" type="date" />
        <Filter name="flag" label="Flag" options={FLAG_CHOICES} />
        <SiteFilter sites={sites} />
      </FilterBar>
      {'refusal' in exceptions ? (
        <Notice tone="warning">{exceptions.refusal}</Notice>
      ) : (
        <ExceptionTable
          page={exceptions}
          empty={
            <EmptyState title="Nothing needs a look">
              Missing check-outs, absences, lateness and short breaks appear here: those of the last
              31 days, unless you choose other dates.
            </EmptyState>
          }
        />
      )}
    </>
  );
}
