import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Card, Notice, SelectField, Stat, Stats, useFormat } from '../../components/index.ts';
import { Confirm } from './confirm.tsx';
import { ImportProgress } from './file-card.tsx';
import { Hours, Refusals, Shifts, Warnings } from './punch-lists.tsx';
import type { PunchReport } from './report.ts';
import type { Import } from './use-import.ts';

export const PUNCH_FIELDS = {
  employeeNumber: 'Employee number',
  time: 'Time, or date and time',
  date: 'Date',
  direction: 'In or out',
  in: 'Time of check-in',
  out: 'Time of check-out',
  endDate: 'Date of check-out',
  secondIn: 'Second check-in',
  secondOut: 'Second check-out',
  breakStart: 'Start of a break',
  breakEnd: 'End of a break',
  lunchStart: 'Start of lunch, or of a second break',
  lunchEnd: 'End of lunch, or of a second break',
  breakLength: 'Length of breaks, such as 0:30',
  breakMinutes: 'Breaks in minutes',
  breakHours: 'Breaks in decimal hours',
  total: 'Total hours, to check the times by',
  name: 'Name, to check the number by',
  givenName: 'First name',
  familyName: 'Last name',
};

const REPEATED_HOURS = {
  '': 'Leave these rows out',
  first: 'The first time, before the clocks went back',
  second: 'The second time, after the clocks went back',
};

function Decision({ job, report }: { job: Import; report: PunchReport }): ReactElement {
  const format = useFormat();
  const punches = format.count(report.added, 'punch', 'punches');
  if (report.saved) {
    const month = report.people[0]?.from.slice(0, 7);
    return (
      <Notice tone="success" title={`Imported ${punches}.`}>
        <Link to={`/timesheets?month=${month ?? ''}`}>See the timesheets</Link>
        {report.importId && (
          <>
            , or <Link to={`/imports/${report.importId}`}>withdraw this import</Link>
          </>
        )}
      </Notice>
    );
  }
  if (report.added === 0) return <Notice title="There is nothing new to import." />;
  return (
    <Card
      title="Nothing has changed yet"
      description="Check the hours below. Each punch is labelled as imported, with no proof of who made it. An import can be withdrawn until its month is locked."
    >
      {report.warningCount > 0 && (
        <Notice tone="warning">
          {format.count(report.warningCount, 'thing looks', 'things look')} unusual, and would be
          imported as listed below.
        </Notice>
      )}
      <Confirm job={job}>Import {punches}</Confirm>
      <ImportProgress job={job} />
    </Card>
  );
}

export function PunchPreview({ job }: { job: Import<PunchReport> }): ReactElement | null {
  const format = useFormat();
  const { report, answers } = job;
  if (!report) return null;
  const { saved, unfinished } = report;
  return (
    <>
      <Stats>
        <Stat
          label={saved ? 'Added' : 'To add'}
          value={format.number(report.added)}
          hint={unfinished > 0 && `${format.number(unfinished)} with no check-out`}
        />
        <Stat
          label="Hours"
          value={format.duration(report.workedMinutes)}
          hint={`for ${format.count(report.personCount, 'person', 'people')}`}
        />
        <Stat
          label="Already on record"
          value={format.number(report.duplicates)}
          hint={
            report.merged > 0 && `and ${format.count(report.merged, 'double tap', 'double taps')}`
          }
        />
        <Stat label="Refused" value={format.number(report.refused)} />
      </Stats>
      {report.notes.length > 0 && <Notice>{report.notes.join(' ')}</Notice>}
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
      <Warnings report={report} />
      <Refusals report={report} />
      <Hours report={report} />
      <Shifts report={report} />
    </>
  );
}
