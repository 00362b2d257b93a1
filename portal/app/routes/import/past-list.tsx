import type { Attendance, Page } from '@muster/api-client';
import { Trans, useLingui } from '@muster/i18n/macro';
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
  const { t, say } = useLingui();
  const format = useFormat();
  const isHr = hasRole(useViewer(), 'hr');
  return (
    <>
      <PageHeader
        title={t`Past imports`}
        description={t`Each file that added punches. HR can withdraw a wrong one, so that the right one can go in.`}
        actions={isHr && <ButtonLink to="/import/punches">{t`Import punches`}</ButtonLink>}
      />
      <FilterBar search={t`File or importer`} />
      <DataTable
        label={t`Past imports`}
        {...useLoaderData<typeof loader>()}
        empty={
          <EmptyState title={t`No imports yet`}>
            <Trans>HR imports a clock’s log or a spreadsheet under Import punches.</Trans>
          </EmptyState>
        }
        columns={[
          {
            header: t`File`,
            cell: (past) => (
              <Link to={`/imports/${past.id}`} className="inline-block min-w-36 wrap-anywhere">
                {say(fileOf(past))}
              </Link>
            ),
          },
          {
            header: t({ message: 'Imported', context: 'an import' }),
            cell: ({ importedAt }) => format.dateTime(importedAt),
          },
          { header: t`By`, cell: ({ importedByName }) => say(nameOf(importedByName)) },
          {
            header: t({ message: 'Days', context: 'a range of dates' }),
            cell: ({ from, to }) => <Days from={from} to={to} />,
          },
          { header: t`People`, kind: 'number', cell: (past) => format.number(past.personCount) },
          { header: t`Punches`, kind: 'number', cell: (past) => format.number(past.punches) },
          { header: t`State`, cell: (past) => <ImportState past={past} /> },
        ]}
      />
    </>
  );
}
