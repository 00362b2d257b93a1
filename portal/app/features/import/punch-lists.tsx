import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Badge, useFormat, type Column } from '../../components/index.ts';
import { RowList } from '../lists/row-list.tsx';
import { Days } from './days.tsx';
import { NOTE_COLUMNS } from './note-columns.tsx';
import type { PunchReport } from './report.ts';

type Props = { report: PunchReport };

const WARNINGS: Record<PunchReport['warnings'][number]['kind'], string> = {
  'no-check-out': 'Missing punch',
  'no-break-end': 'Break with no end',
  'unclear-pairing': 'Unclear pairing',
  'long-shift': 'Very long',
  'night-shift': 'Unusual night',
  'not-employed': 'Not employed',
  'other-name': 'Another name',
};

export function Warnings({ report }: Props): ReactElement {
  const rows = report.warnings.map((each) => ({ ...each, label: WARNINGS[each.kind] }));
  const columns: Column<(typeof rows)[number]>[] = [
    { header: 'Name', cell: ({ name }) => name },
    { header: 'Row', cell: ({ row }) => row },
    { header: 'What', cell: ({ label }) => <Badge tone="warning">{label}</Badge> },
    { header: 'Why', cell: ({ message }) => <p className="text-left">{message}</p> },
  ];
  return <RowList title="Unusual" columns={columns} rows={rows} total={report.warningCount} />;
}

export function Refusals({ report }: Props): ReactElement {
  const remedies = new Map(report.remedies.map((each) => [each.row, each]));
  function remedyFor({ row }: PunchReport['errors'][number]): ReactElement | undefined {
    const { personId, intervalId, date = '' } = remedies.get(row) ?? {};
    if (!personId) return undefined;
    const query = intervalId ? `interval=${intervalId}` : `person=${personId}&date=${date}`;
    // In a new tab, since this page holds the file and would lose it.
    return (
      <Link
        to={`/corrections/new?${query}`}
        target="_blank"
        aria-label={`Correct row ${row} in a new tab`}
      >
        Correct
      </Link>
    );
  }
  const action = { header: 'Actions', kind: 'actions', cell: remedyFor } as const;
  const columns = remedies.size > 0 ? [...NOTE_COLUMNS, action] : NOTE_COLUMNS;
  return (
    <RowList title="Refused rows" columns={columns} rows={report.errors} total={report.refused} />
  );
}

export function Hours({ report }: Props): ReactElement {
  const format = useFormat();
  const { people, overtimeMinutes, nightMinutes } = report;
  const hasSites = new Set(people.flatMap(({ sites }) => sites)).size > 1;
  const columns: (Column<(typeof people)[number]> | false)[] = [
    { header: 'Name', cell: ({ name }) => name },
    { header: 'Number', cell: ({ employeeNumber }) => employeeNumber },
    hasSites && { header: 'Site', cell: ({ sites }) => sites.join(', ') },
    { header: 'Days', cell: ({ from, to }) => <Days from={from} to={to} /> },
    { header: 'Shifts', kind: 'number', cell: ({ shiftCount }) => format.number(shiftCount) },
    { header: 'Hours', kind: 'number', cell: (each) => format.duration(each.workedMinutes) },
    overtimeMinutes !== 0 && {
      header: 'Overtime',
      kind: 'number',
      cell: (each) => format.duration(each.overtimeMinutes),
    },
    nightMinutes !== 0 && {
      header: 'Night',
      kind: 'number',
      cell: (each) => format.duration(each.nightMinutes),
    },
  ];
  return (
    <RowList
      title="Hours for each person"
      columns={columns.filter((column) => column !== false)}
      rows={people}
      total={report.personCount}
    />
  );
}

export function Shifts({ report }: Props): ReactElement {
  const format = useFormat();
  const columns: Column<PunchReport['shifts'][number]>[] = [
    { header: 'Name', cell: ({ name }) => name },
    { header: 'Row', cell: ({ row }) => row },
    { header: 'Number', cell: ({ employeeNumber }) => employeeNumber },
    { header: 'In', cell: ({ inAt, timeZone }) => format.dateTime(inAt, timeZone) },
    {
      header: 'Out',
      cell: ({ outAt, timeZone }) =>
        outAt ? format.dateTime(outAt, timeZone) : <Badge tone="warning">No check-out</Badge>,
    },
  ];
  if (report.shifts.some(({ breakMinutes }) => breakMinutes > 0)) {
    columns.push({
      header: 'Break',
      kind: 'number',
      cell: (each) => format.duration(each.breakMinutes),
    });
  }
  return (
    <RowList title="Shifts" columns={columns} rows={report.shifts} total={report.shiftCount} />
  );
}
