import type { Attendance, Page } from '@muster/api-client';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { Badge, DataTable, useFormat, type Column } from '../../components/index.ts';
import { dayOf, labelsOf, zoneOf, type Interval } from './interval.ts';
import { proofOf } from './proof.ts';

const PERSON: Column<Interval> = {
  header: 'Person',
  cell: ({ personName, employeeNumber }) => (
    <>
      {personName} <span className="text-sm font-normal text-muted">{employeeNumber}</span>
    </>
  ),
};

function remarksOn(row: Interval): ReactNode {
  const remarks = [...new Set([row.in?.remarks, row.out?.remarks])].filter(Boolean).join(' · ');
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

  function out(row: Interval): ReactNode {
    const { state, inAt, outAt } = row;
    const timeZone = zoneOf(row);
    if (state === 'open') return <Badge tone="success">Still in</Badge>;
    if (!outAt) return <Badge tone="warning">No check-out</Badge>;
    const sameDay = format.date(inAt, { timeZone }) === format.date(outAt, { timeZone });
    const day = sameDay ? '' : `${format.date(outAt, { weekday: 'short', timeZone })} `;
    return day + format.time(outAt, timeZone);
  }

  const columns: Column<Interval>[] = [
    ...(withPerson ? [PERSON] : []),
    {
      header: 'Day',
      cell: (row) => (
        <span className="whitespace-nowrap">
          <Link to={`/attendances/${row.id}`}>{format.date(dayOf(row))}</Link>
        </span>
      ),
    },
    { header: 'In', cell: (row) => format.time(row.inAt, zoneOf(row)) },
    { header: 'Out', cell: out },
    {
      header: 'Worked',
      kind: 'number',
      cell: (row) => row.state === 'closed' && format.duration(row.minutes ?? 0),
    },
    { header: 'Proof', wideOnly: true, cell: (row) => proofOf(row.in) },
    { header: 'Remarks', cell: remarksOn },
  ];
  return <DataTable label="Check-ins" columns={columns} {...page} empty={empty} />;
}
