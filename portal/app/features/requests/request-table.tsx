import { ph, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { Badge, DataTable, Filter, useFormat, type Column } from '../../components/index.ts';
import { Span } from '../punches/span.tsx';
import { timesheetPath } from '../timesheets/timesheet.ts';
import { Decisions } from './decisions.tsx';
import { STATUSES, titleOf, type TimeRequest } from './request.ts';

export function StatusBadge({ status }: Pick<TimeRequest, 'status'>): ReactElement {
  const { say } = useLingui();
  const [label, tone] = STATUSES[status];
  return <Badge tone={tone}>{say(label)}</Badge>;
}

export function StatusFilter(): ReactElement {
  const { t, say } = useLingui();
  const options = Object.entries(STATUSES).map(([value, [label]]) => ({
    value,
    label: say(label),
  }));
  return (
    <Filter name="status" label={t`Status`} options={[{ value: '', label: t`Any` }, ...options]} />
  );
}

export function Days({ request: { from, to, leave } }: { request: TimeRequest }): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const [first, last] = [format.date(from), format.date(to)];
  const start = leave?.startsAtNoon ? t`${{ date: first }}, second half` : first;
  const end = leave?.endsAtNoon ? t`${{ date: last }}, first half` : last;
  if (to === from) return <>{leave?.startsAtNoon ? start : end}</>;
  return (
    <>
      <span className="inline-block">{start} –</span> <span className="inline-block">{end}</span>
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
          <Trans>Was {ph({ times: <Span times={before} timeZone={timeZone} /> })}</Trans>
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
  const { t, say } = useLingui();
  const person: Column<TimeRequest> = {
    header: t`Person`,
    cell: (row) => <Link to={timesheetPath(row.personId, row.from)}>{row.personName}</Link>,
  };
  const columns: Column<TimeRequest>[] = [
    ...(withPerson ? [person] : []),
    {
      header: t`Request`,
      cell: (row) => <Link to={`/requests/${row.id}`}>{say(titleOf(row))}</Link>,
    },
    { header: t`When`, cell: (row) => <Days request={row} /> },
    { header: t`Details`, cell: changeIn },
    toDecide
      ? {
          header: t`Actions`,
          kind: 'actions',
          cell: (row) => <Decisions request={row} size="small" />,
        }
      : { header: t`Status`, cell: (row) => <StatusBadge status={row.status} /> },
  ];
  return <DataTable label={t`Requests`} columns={columns} {...page} empty={empty} />;
}
