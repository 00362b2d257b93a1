import type { Message } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Badge, useFormat, type Column } from '../../components/index.ts';
import { RowList } from '../lists/row-list.tsx';
import { Days } from './days.tsx';
import { useNoteColumns } from './note-columns.tsx';
import type { PunchReport } from './report.ts';

type Props = { report: PunchReport };

const WARNINGS: Record<PunchReport['warnings'][number]['kind'], Message> = {
  'no-check-out': msg`Missing punch`,
  'no-break-end': msg`Break with no end`,
  'unclear-pairing': msg`Unclear pairing`,
  'long-shift': msg`Very long`,
  'night-shift': msg`Unusual night`,
  'not-employed': msg`Not employed`,
  'other-name': msg`Another name`,
};

export function Warnings({ report }: Props): ReactElement {
  const { t, say } = useLingui();
  const rows = report.warnings.map((each) => ({ ...each, label: say(WARNINGS[each.kind]) }));
  const columns: Column<(typeof rows)[number]>[] = [
    { header: t`Name`, cell: ({ name }) => name },
    { header: t`Row`, cell: ({ row }) => row },
    { header: t`What`, cell: ({ label }) => <Badge tone="warning">{label}</Badge> },
    { header: t`Why`, cell: ({ message }) => <p className="text-left">{message}</p> },
  ];
  return <RowList title={t`Unusual`} columns={columns} rows={rows} total={report.warningCount} />;
}

export function Refusals({ report }: Props): ReactElement {
  const { t } = useLingui();
  const noteColumns = useNoteColumns();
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
        aria-label={t`Correct row ${row} in a new tab`}
      >
        {t({ message: 'Correct', context: 'verb' })}
      </Link>
    );
  }
  const action = { header: t`Actions`, kind: 'actions', cell: remedyFor } as const;
  const columns = remedies.size > 0 ? [...noteColumns, action] : noteColumns;
  return (
    <RowList
      title={t`Refused rows`}
      columns={columns}
      rows={report.errors}
      total={report.refused}
    />
  );
}

export function Hours({ report }: Props): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const { people, overtimeMinutes, nightMinutes } = report;
  const hasSites = new Set(people.flatMap(({ sites }) => sites)).size > 1;
  const columns: (Column<(typeof people)[number]> | false)[] = [
    { header: t`Name`, cell: ({ name }) => name },
    { header: t`Number`, cell: ({ employeeNumber }) => employeeNumber },
    hasSites && { header: t`Site`, cell: ({ sites }) => sites.join(', ') },
    {
      header: t({ message: 'Days', context: 'a range of dates' }),
      cell: ({ from, to }) => <Days from={from} to={to} />,
    },
    { header: t`Shifts`, kind: 'number', cell: ({ shiftCount }) => format.number(shiftCount) },
    { header: t`Hours`, kind: 'number', cell: (each) => format.duration(each.workedMinutes) },
    overtimeMinutes !== 0 && {
      header: t`Overtime`,
      kind: 'number',
      cell: (each) => format.duration(each.overtimeMinutes),
    },
    nightMinutes !== 0 && {
      header: t`Night`,
      kind: 'number',
      cell: (each) => format.duration(each.nightMinutes),
    },
  ];
  return (
    <RowList
      title={t`Hours for each person`}
      columns={columns.filter((column) => column !== false)}
      rows={people}
      total={report.personCount}
    />
  );
}

export function Shifts({ report }: Props): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const columns: Column<PunchReport['shifts'][number]>[] = [
    { header: t`Name`, cell: ({ name }) => name },
    { header: t`Row`, cell: ({ row }) => row },
    { header: t`Number`, cell: ({ employeeNumber }) => employeeNumber },
    { header: t`In`, cell: ({ inAt, timeZone }) => format.dateTime(inAt, timeZone) },
    {
      header: t`Out`,
      cell: ({ outAt, timeZone }) =>
        outAt ? format.dateTime(outAt, timeZone) : <Badge tone="warning">{t`No check-out`}</Badge>,
    },
  ];
  if (report.shifts.some(({ breakMinutes }) => breakMinutes > 0)) {
    columns.push({
      header: t`Break`,
      kind: 'number',
      cell: (each) => format.duration(each.breakMinutes),
    });
  }
  return (
    <RowList title={t`Shifts`} columns={columns} rows={report.shifts} total={report.shiftCount} />
  );
}
