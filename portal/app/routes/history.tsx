import type { Attendance, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { ButtonLink, EmptyState, Filter, FilterBar, PageHeader } from '../components/index.ts';
import { IntervalTable } from '../features/punches/interval-table.tsx';
import { listQuery, type RouteArgs } from '../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Page<Attendance, '/attendances/me'>> {
  return args.context.attendance.list('/attendances/me', {
    query: listQuery(args.request, 'search', 'from', 'to'),
  });
}

export default function History(): ReactElement {
  return (
    <>
      <PageHeader
        title="History"
        description="Your check-ins, newest first. Open a day to see its proof or to correct it."
        actions={
          <ButtonLink to="/corrections/new" variant="secondary">
            Add missing time
          </ButtonLink>
        }
      />
      <FilterBar search="Remarks">
        <Filter name="from" label="From" type="date" />
        <Filter name="to" label="To" type="date" />
      </FilterBar>
      <IntervalTable
        page={useLoaderData<typeof loader>()}
        empty={
          <EmptyState title="No check-ins yet" action={<ButtonLink to="/">Go to Today</ButtonLink>}>
            Each time you check in, it appears here.
          </EmptyState>
        }
      />
    </>
  );
}
