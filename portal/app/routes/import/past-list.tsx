import type { Attendance, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  ButtonLink,
  DataTable,
  EmptyState,
  FilterBar,
  hasRole,
  PageHeader,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { Days } from '../../features/import/days.tsx';
import { fileOf, ImportState, nameOf } from '../../features/import/import-state.tsx';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

export function loader({
  request,
  context,
}: RouteArgs): Promise<Page<Attendance, '/imports/punches'>> {
  return context.attendance.list('/imports/punches', { query: listQuery(request, 'search') });
}

export default function PastImports(): ReactElement {
  const format = useFormat();
  const isHr = hasRole(useViewer(), 'hr');
  return (
    <>
      <PageHeader
        title="Past imports"
        description="Each file that added punches. HR can withdraw a wrong one, so that the right one can go in."
        actions={isHr && <ButtonLink to="/import/punches">Import punches</ButtonLink>}
      />
      <FilterBar search="File or importer" />
      <DataTable
        label="Past imports"
        {...useLoaderData<typeof loader>()}
        empty={
          <EmptyState title="No imports yet">
            HR imports a clock’s log or a spreadsheet under Import punches.
          </EmptyState>
        }
        columns={[
          {
            header: 'File',
            cell: (past) => (
              <Link to={`/imports/${past.id}`} className="inline-block min-w-36 wrap-anywhere">
                {fileOf(past)}
              </Link>
            ),
          },
          { header: 'Imported', cell: ({ importedAt }) => format.dateTime(importedAt) },
          { header: 'By', cell: ({ importedByName }) => nameOf(importedByName) },
          { header: 'Days', cell: ({ from, to }) => <Days from={from} to={to} /> },
          { header: 'People', kind: 'number', cell: (past) => format.number(past.personCount) },
          { header: 'Punches', kind: 'number', cell: (past) => format.number(past.punches) },
          { header: 'State', cell: (past) => <ImportState past={past} /> },
        ]}
      />
    </>
  );
}
