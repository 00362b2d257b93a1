import { msg, plural, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Card, Notice, SelectField, Stat, Stats, useFormat } from '../../components/index.ts';
import { Confirm } from './confirm.tsx';
import { ImportProgress } from './file-card.tsx';
import { Hours, Refusals, Shifts, Warnings } from './punch-lists.tsx';
import type { PunchReport } from './report.ts';
import type { Import } from './use-import.ts';

export const PUNCH_FIELDS = {
  employeeNumber: msg`Employee number`,
  time: msg`Time, or date and time`,
  date: msg`Date`,
  direction: msg`In or out`,
  in: msg`Time of check-in`,
  out: msg`Time of check-out`,
  endDate: msg`Date of check-out`,
  secondIn: msg`Second check-in`,
  secondOut: msg`Second check-out`,
  breakStart: msg`Start of a break`,
  breakEnd: msg`End of a break`,
  lunchStart: msg`Start of lunch, or of a second break`,
  lunchEnd: msg`End of lunch, or of a second break`,
  breakLength: msg`Length of breaks, such as 0:30`,
  breakMinutes: msg`Breaks in minutes`,
  breakHours: msg`Breaks in decimal hours`,
  total: msg`Total hours, to check the times by`,
  name: msg`Name, to check the number by`,
  givenName: msg`First name`,
  familyName: msg`Last name`,
};

function Decision({ job, report }: { job: Import; report: PunchReport }): ReactElement {
  const { t } = useLingui();
  const { added, warningCount, importId } = report;
  if (report.saved) {
    const timesheets = `/timesheets?month=${report.people[0]?.from.slice(0, 7) ?? ''}`;
    return (
      <Notice
        tone="success"
        title={t`${plural(added, { one: 'Imported # punch.', other: 'Imported # punches.' })}`}
      >
        {importId ? (
          <Trans>
            <Link to={timesheets}>See the timesheets</Link>, or{' '}
            <Link to={`/imports/${importId}`}>withdraw this import</Link>
          </Trans>
        ) : (
          <Link to={timesheets}>{t`See the timesheets`}</Link>
        )}
      </Notice>
    );
  }
  if (added === 0) return <Notice title={t`There is nothing new to import.`} />;
  return (
    <Card
      title={t`Nothing has changed yet`}
      description={t`Check the hours below. Each punch is labelled as imported, with no proof of who made it. An import can be withdrawn until its month is locked.`}
    >
      {warningCount > 0 && (
        <Notice tone="warning">
          {t`${plural(warningCount, { one: '# thing looks unusual, and would be imported as listed below.', other: '# things look unusual, and would be imported as listed below.' })}`}
        </Notice>
      )}
      <Confirm
        job={job}
      >{t`${plural(added, { one: 'Import # punch', other: 'Import # punches' })}`}</Confirm>
      <ImportProgress job={job} />
    </Card>
  );
}

export function PunchPreview({ job }: { job: Import<PunchReport> }): ReactElement | null {
  const { t } = useLingui();
  const format = useFormat();
  const { report, answers } = job;
  if (!report) return null;
  const { saved, unfinished, personCount, merged } = report;
  const repeatedHours = {
    '': t`Leave these rows out`,
    first: t`The first time, before the clocks went back`,
    second: t`The second time, after the clocks went back`,
  };
  return (
    <>
      <Stats>
        <Stat
          label={saved ? t({ message: 'Added', context: 'punches in an import' }) : t`To add`}
          value={format.number(report.added)}
          hint={
            unfinished > 0 &&
            t`${plural(unfinished, { one: '# with no check-out', other: '# with no check-out' })}`
          }
        />
        <Stat
          label={t`Hours`}
          value={format.duration(report.workedMinutes)}
          hint={t`${plural(personCount, { one: 'for # person', other: 'for # people' })}`}
        />
        <Stat
          label={t`Already on record`}
          value={format.number(report.duplicates)}
          hint={
            merged > 0 &&
            t`${plural(merged, { one: 'and # double tap', other: 'and # double taps' })}`
          }
        />
        <Stat
          label={t({ message: 'Refused', context: 'rows of a file' })}
          value={format.number(report.refused)}
        />
      </Stats>
      {report.notes.length > 0 && <Notice>{report.notes.join(' ')}</Notice>}
      {report.repeated > 0 && !saved && (
        <Card>
          <SelectField
            label={t`Some times fall in the hour that occurred twice. Which is meant?`}
            options={repeatedHours}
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
