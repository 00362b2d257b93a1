import type { Identity, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  ButtonLink,
  DataTable,
  EmptyState,
  FilterBar,
  type Column,
} from '../../components/index.ts';
import { appPath, type App } from '../../features/apps/app.ts';
import { AppsHeader } from '../../features/apps/apps-header.tsx';
import { viewOf } from '../../features/apps/kinds/index.ts';
import { LEVELS } from '../../features/policy/levels.ts';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

export function loader({ request, context }: RouteArgs): Promise<Page<Identity, '/apps'>> {
  return context.identity.list('/apps', { query: listQuery(request, 'search') });
}

function admitted({ restricted, allowedGroups }: App): string {
  if (!restricted) return 'Everyone';
  return allowedGroups.join(', ') || 'Nobody: its groups were deleted';
}

const COLUMNS: Column<App>[] = [
  { header: 'Name', cell: ({ id, name }) => <Link to={appPath(id)}>{name}</Link> },
  { header: 'Kind', cell: ({ kind }) => viewOf(kind)?.label },
  { header: 'Who may use it', cell: (app) => app.kind !== 'machine' && admitted(app) },
  {
    header: 'Lowest level',
    cell: ({ kind, minimumAcr }) =>
      kind !== 'machine' && LEVELS.find(({ value }) => value === minimumAcr)?.label,
  },
];

export default function Apps(): ReactElement {
  return (
    <>
      <AppsHeader
        title="Apps"
        description="What people sign in to with Muster."
        action={<ButtonLink to="/apps/new">Add an app</ButtonLink>}
      />
      <FilterBar search="Name or client ID" />
      <DataTable
        label="Apps"
        columns={COLUMNS}
        {...useLoaderData<typeof loader>()}
        empty={
          <EmptyState title="No apps yet">
            Add one, and Muster shows the values to paste into its settings.
          </EmptyState>
        }
      />
    </>
  );
}
