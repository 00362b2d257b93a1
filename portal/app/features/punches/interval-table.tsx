import type { Attendance, Page } from '@muster/api-client';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { Badge, DataTable, useFormat, type Column } from '../../components/index.ts';
import { labelsOf, zoneOf, type Interval } from './interval.ts';
import { proofOf } from './proof.ts';
import { Worked } from './worked.tsx';

const DAY = { dateStyle: 'short' } as const;

const PERSON: Column<Interval> = {
  header: 'Person',
  cell: ({ personName, employeeNumber }) => (
    <>
      {personName} <span className="text-sm font-normal text-muted">{employeeNumber}</span>
    </>
  ),
};

function remarksOn(row: Interval): ReactNode {
  const remarks = [...new Set([row.in?.remarks, ...(row.breakRemarks ?? []), row.out?.remarks])]
    .filter(Boolean)
    .join(' · ');
  const labels = labelsOf(row);
  if (labels.length === 0) return remarks;
  return (
    <span className="inline-flex flex-wrap items-center justify-end gap-x-2 gap-y-1 md:justify-start">
      {labels.map((label) => (
        <Badge key={label} tone="info">
          {label}
        </Badge>
      ))}
      {remarks}
    </span>
  );
}

export function IntervalTable({
  page,
  withPerson = false,
  empty,
}: {
  page: Page<Attendance, '/attendances'>;
  withPerson?: boolean;
  empty: ReactNode;
}): ReactElement {
  const format = useFormat();

  /** With its weekday where that is not the row's: after midnight, or far from UTC with no site. */
  function time(row: Interval, at: string): string {
    const timeZone = zoneOf(row);
    const sameDay = format.date(row.date, DAY) === format.date(at, { ...DAY, timeZone });
    const day = sameDay ? '' : `${format.date(at, { weekday: 'short', timeZone })} `;
    return day + format.time(at, timeZone);
  }

  function out(row: Interval): ReactNode {
    if (row.state === 'open') return <Badge tone="success">Still in</Badge>;
    return row.outAt ? time(row, row.outAt) : <Badge tone="warning">No check-out</Badge>;
  }

  const columns: Column<Interval>[] = [
    ...(withPerson ? [PERSON] : []),
    {
      header: 'Day',
      cell: (row) => (
        <span className="whitespace-nowrap">
          <Link to={`/attendances/${row.id}`}>{format.date(row.date)}</Link>
        </span>
      ),
    },
    { header: 'In', cell: (row) => time(row, row.inAt) },
    { header: 'Out', cell: out },
    {
      header: 'Worked',
      kind: 'number',
      cell: (row) => row.state === 'closed' && <Worked interval={row} />,
    },
    { header: 'Proof', wideOnly: true, cell: (row) => proofOf(row.in) },
    { header: 'Remarks', cell: remarksOn },
  ];
  return (
    <>
      <DataTable label="Check-ins" columns={columns} {...page} empty={empty} />
      {page.items.some(({ site }) => !site) && (
        <p className="text-sm text-muted">
          With no site, days are counted in UTC. The times are those of your own clock.
        </p>
      )}
    </>
  );
}
