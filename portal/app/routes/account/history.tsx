import type { Identity, Page } from '@muster/api-client';
import { verbatim } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { DataTable, EmptyState, FilterBar, useFormat } from '../../components/index.ts';
import { ActivityHeader } from '../../features/account/activity-header.tsx';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

const BY = {
  you: msg`You`,
  admin: msg`An admin`,
  system: verbatim('Muster'),
  unknown: msg`Not signed in`,
};

export function loader(args: RouteArgs): Promise<Page<Identity, '/users/me/history'>> {
  return args.context.identity.list('/users/me/history', {
    query: listQuery(args.request, 'search'),
  });
}

export default function SecurityHistory(): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  return (
    <>
      <ActivityHeader />
      <FilterBar search={t`Event or address`} />
      <DataTable
        label={t`Security history`}
        {...useLoaderData<typeof loader>()}
        columns={[
          { header: t`Event`, cell: ({ description }) => description },
          { header: t`When`, cell: ({ at }) => format.dateTime(at) },
          { header: t`By`, cell: ({ by }) => say(BY[by]) },
          { header: t`IP address`, cell: ({ address }) => address },
          { header: t`Device`, cell: ({ device }) => device },
        ]}
        empty={
          <EmptyState title={t`Nothing yet`}>{t`Sign-ins and changes appear here.`}</EmptyState>
        }
      />
    </>
  );
}
