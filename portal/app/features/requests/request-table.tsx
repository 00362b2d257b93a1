import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { Badge, DataTable, Filter, useFormat, type Column } from '../../components/index.ts';
import { Span } from '../punches/span.tsx';
import { timesheetPath } from '../timesheets/timesheet.ts';
import { Decisions } from './decisions.tsx';
import { STATUSES, titleOf, type TimeRequest } from './request.ts';

export function StatusBadge({ status }: Pick<TimeRequest, 'status'>): ReactElement {
  const [label, tone] = STATUSES[status];
  return <Badge tone={tone}>{label}</Badge>;
}

export function StatusFilter(): ReactElement {
  const options = Object.entries(STATUSES).map(([value, [label]]) => ({ value, label }));
  return (
    <Filter name="status" label="Status" options={[{ value: '', label: 'Any' }, ...options]} />
  );
}

export function Days({ request: { from, to, leave } }: { request: TimeRequest }): ReactElement {
  const format = useFormat();
  const start = leave?.startsAtNoon ? ', second half' : '';
  const end = leave?.endsAtNoon ? ', first half' : '';
  if (to === from) return <>{format.date(from) + start + end}</>;
  return (
    <>
      <span className="inline-block">{format.date(from) + start} –</span>{' '}
      <span className="inline-block">{format.date(to) + end}</span>
    </>
  );
}

function changeIn({ correction, reason }: TimeRequest): ReactNode {
  if (!correction) return reason;
  const { before, after, timeZone } = correction;
  return (
    <>
      {before && (
        <p className="text-muted">
          Was <Span times={before} timeZone={timeZone} />
        </p>
      )}
      {after && (
        <p className="font-medium">
          <Span times={after} timeZone={timeZone} day={before?.inAt} />
        </p>
      )}
      <p>{reason}</p>
    </>
  );
}

export function RequestTable({
  page,
  withPerson = false,
  toDecide = false,
  empty,
}: {
  page: { items: TimeRequest[]; nextCursor?: string | null };
  withPerson?: boolean;
  /** Shows buttons in place of the status. */
  toDecide?: boolean;
  empty: ReactNode;
}): ReactElement {
  const person: Column<TimeRequest> = {
    header: 'Person',
    cell: (row) => <Link to={timesheetPath(row.personId, row.from)}>{row.personName}</Link>,
  };
  const columns: Column<TimeRequest>[] = [
    ...(withPerson ? [person] : []),
    { header: 'Request', cell: (row) => <Link to={`/requests/${row.id}`}>{titleOf(row)}</Link> },
    { header: 'When', cell: (row) => <Days request={row} /> },
    { header: 'Details', cell: changeIn },
    toDecide
      ? {
          header: 'Actions',
          kind: 'actions',
          cell: (row) => <Decisions request={row} size="small" />,
        }
      : { header: 'Status', cell: (row) => <StatusBadge status={row.status} /> },
  ];
  return <DataTable label="Requests" columns={columns} {...page} empty={empty} />;
}
