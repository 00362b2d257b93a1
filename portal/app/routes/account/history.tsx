import type { Identity, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { DataTable, EmptyState, FilterBar, useFormat } from '../../components/index.ts';
import { ActivityHeader } from '../../features/account/activity-header.tsx';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

const BY = { you: 'You', admin: 'An admin', system: 'Muster', unknown: 'Not signed in' };

export function loader(args: RouteArgs): Promise<Page<Identity, '/users/me/history'>> {
  return args.context.identity.list('/users/me/history', {
    query: listQuery(args.request, 'search'),
  });
}

export default function SecurityHistory(): ReactElement {
  const format = useFormat();
  return (
    <>
      <ActivityHeader />
      <FilterBar search="Event or address" />
      <DataTable
        label="Security history"
        {...useLoaderData<typeof loader>()}
        columns={[
          { header: 'Event', cell: ({ description }) => description },
          { header: 'When', cell: ({ at }) => format.dateTime(at) },
          { header: 'By', cell: ({ by }) => BY[by] },
          { header: 'Address', cell: ({ address }) => address },
          { header: 'Device', cell: ({ device }) => device },
        ]}
        empty={<EmptyState title="Nothing yet">Sign-ins and changes appear here.</EmptyState>}
      />
    </>
  );
}
