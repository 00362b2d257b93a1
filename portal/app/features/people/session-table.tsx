import type { Identity, Item, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import {
  Badge,
  DataTable,
  EmptyState,
  FormDialog,
  hasRole,
  useFormat,
  useViewer,
  type Column,
} from '../../components/index.ts';

type Session = Item<Identity, '/sessions'>;

/** Its buttons post to the action of `/sessions`. */
export function SessionTable({
  page,
  withPerson = false,
}: {
  page: Page<Identity, '/sessions'>;
  withPerson?: boolean;
}): ReactElement {
  const format = useFormat();
  const person: Column<Session> = {
    header: 'Person',
    cell: (row) => <Link to={`/people/${row.personId}/sign-in`}>{row.personName}</Link>,
  };
  const end: Column<Session> = {
    header: 'End',
    kind: 'actions',
    cell: (row) =>
      row.current ? (
        <Badge tone="info">This session</Badge>
      ) : (
        <FormDialog
          action="/sessions"
          values={{ id: row.id }}
          size="small"
          label="End"
          fullLabel={`End the session of ${row.personName} in ${row.device}`}
          title="End this session?"
          description={`${row.personName} is signed out of ${row.device}, and of its apps.`}
        />
      ),
  };
  return (
    <DataTable
      label="Sessions"
      {...page}
      columns={[
        ...(withPerson ? [person] : []),
        {
          header: 'Device',
          cell: (row) => (
            <>
              {row.device}
              <p className="text-sm font-normal text-muted">{row.address}</p>
            </>
          ),
        },
        { header: 'Apps', cell: (row) => row.apps.join(', ') },
        { header: 'Signed in', cell: (row) => format.dateTime(row.createdAt), wideOnly: true },
        { header: 'Last used', cell: (row) => format.dateTime(row.lastSeenAt) },
        ...(hasRole(useViewer(), 'admin') ? [end] : []),
      ]}
      empty={<EmptyState title="No sessions">One appears here at the next sign-in.</EmptyState>}
    />
  );
}
