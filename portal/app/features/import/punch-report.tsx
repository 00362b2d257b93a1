import type { ReactElement } from 'react';
import { Link } from 'react-router';
import {
  Badge,
  Card,
  Notice,
  SelectField,
  Stat,
  Stats,
  useFormat,
  type Column,
} from '../../components/index.ts';
import { localTime } from '../dates/local-time.ts';
import { RowList } from '../lists/row-list.tsx';
import { Confirm } from './confirm.tsx';
import { ImportProgress } from './file-card.tsx';
import { NOTE_COLUMNS } from './note-columns.tsx';
import type { PunchReport } from './report.ts';
import type { Import } from './use-import.ts';

export const PUNCH_FIELDS = {
  employeeNumber: 'Employee number',
  time: 'Time, or date and time',
  date: 'Date',
  direction: 'In or out',
  in: 'Time of check-in',
  out: 'Time of check-out',
};

type Shift = PunchReport['shifts'][number];

const REPEATED_HOURS = {
  '': 'Leave these rows out',
  first: 'The first time, before the clocks went back',
  second: 'The second time, after the clocks went back',
};

function Decision({ job, report }: { job: Import; report: PunchReport }): ReactElement {
  const format = useFormat();
  const punches = format.count(report.added, 'punch', 'punches');
  if (report.saved) {
    const month = report.shifts[0] && localTime(report.shifts[0].inAt, report.timeZone).slice(0, 7);
    return (
      <Notice tone="success" title={`Imported ${punches}.`}>
        <Link to={`/timesheets?month=${month ?? ''}`}>See the timesheets</Link>
      </Notice>
    );
  }
  if (report.added === 0) return <Notice title="There is nothing new to import." />;
  return (
    <Card
      title="Nothing has changed yet"
      description="Check that in and out are the right way round: once imported, a punch can only be corrected. Each is labelled as imported, with no proof of who made it."
    >
      <Confirm job={job}>Import {punches}</Confirm>
      <ImportProgress job={job} />
    </Card>
  );
}

export function PunchPreview({ job }: { job: Import<PunchReport> }): ReactElement | null {
  const format = useFormat();
  const { report, answers } = job;
  if (!report) return null;
  const { saved, timeZone, unfinished } = report;
  const columns: Column<Shift>[] = [
    { header: 'Name', cell: ({ name }) => name },
    { header: 'Row', cell: ({ row }) => row },
    { header: 'Number', cell: ({ employeeNumber }) => employeeNumber },
    { header: 'In', cell: ({ inAt }) => format.dateTime(inAt, timeZone) },
    {
      header: 'Out',
      cell: ({ outAt }) =>
        outAt ? format.dateTime(outAt, timeZone) : <Badge tone="warning">No check-out</Badge>,
    },
  ];
  return (
    <>
      <Stats>
        <Stat
          label={saved ? 'Added' : 'To add'}
          value={format.number(report.added)}
          hint={unfinished > 0 && `${format.number(unfinished)} with no check-out`}
        />
        <Stat label="Already on record" value={format.number(report.duplicates)} />
        <Stat label="Double taps" value={format.number(report.merged)} />
        <Stat label="Refused" value={format.number(report.refused)} />
      </Stats>
      {report.repeated > 0 && !saved && (
        <Card>
          <SelectField
            label="Some times fall in the hour that occurred twice. Which is meant?"
            options={REPEATED_HOURS}
            value={answers.repeatedHour ?? ''}
            onChange={({ target }) => job.preview({ repeatedHour: target.value })}
          />
        </Card>
      )}
      <Decision job={job} report={report} />
      <RowList
        title="Refused rows"
        columns={NOTE_COLUMNS}
        rows={report.errors}
        total={report.refused}
      />
      <RowList title="Shifts" columns={columns} rows={report.shifts} total={report.shiftCount} />
    </>
  );
}
