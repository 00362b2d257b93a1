import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { Badge, Card, useFormat, useViewer } from '../../components/index.ts';
import type { Format } from '../../format/format.ts';
import { zoneOf } from '../punches/interval.ts';
import { changesIn } from './adjustments.tsx';
import { DaySteps, Step } from './day-steps.tsx';
import { dayPath, FLAGS, leaveIn, timesheetPath, type ExplainedDay } from './timesheet.ts';

function Rows({ label, children }: { label: string; children: ReactNode }): ReactElement {
  return (
    <table aria-label={label} className="w-full text-left text-sm">
      <tbody className="divide-y">{children}</tbody>
    </table>
  );
}

function reasonsForOvertime({ steps }: ExplainedDay, { duration }: Format): string {
  const { dailyOvertime: daily, weeklyOvertime: weekly } = steps;
  const part = (minutes: number, limit: string): string | false =>
    minutes > 0 &&
    (minutes === steps.result.overtimeMinutes
      ? `Past ${limit}`
      : `${duration(minutes)} past ${limit}`);
  const dailyLimit =
    daily.afterMinutes === null
      ? 'the shift’s limit'
      : `${duration(daily.afterMinutes)} in the day`;
  return [
    part(daily.minutes, dailyLimit),
    part(weekly.minutes, `${duration(weekly.afterMinutes ?? 0)} in the week`),
  ]
    .filter(Boolean)
    .join(', ');
}

/** What else the timesheet's line holds. */
function OtherFigures({ explained }: { explained: ExplainedDay }): ReactElement[] {
  const format = useFormat();
  const { day, steps } = explained;
  const isExplained = day.overtimeMinutes === steps.result.overtimeMinutes;
  return [
    {
      label: 'Of that, overtime',
      detail: isExplained && reasonsForOvertime(explained, format),
      minutes: day.overtimeMinutes,
    },
    { label: 'Of that, at night', minutes: day.nightMinutes },
    { label: 'Of that, on a Sunday', minutes: day.sundayMinutes },
    { label: 'Of that, on a holiday', minutes: day.holidayMinutes },
    ...leaveIn(day).map(({ name, minutes }) => ({ label: name, minutes })),
    { label: 'Target', minutes: day.targetMinutes },
    { label: 'Balance', minutes: day.balanceMinutes },
  ]
    .filter(({ minutes }) => minutes !== 0)
    .map(({ minutes, ...words }) => (
      <Step key={words.label} {...words}>
        {format.duration(minutes, { signed: words.label === 'Balance' })}
      </Step>
    ));
}

/** A day's line of the timesheet, and how it follows from the punches. */
export function DayAccount({
  explained,
  current,
  labels = [],
}: {
  explained: ExplainedDay;
  /** The interval whose page this is, and its labels. */
  current?: string;
  labels?: string[];
}): ReactElement {
  const format = useFormat();
  const { personId, day, steps, locked, adjustments, siteName } = explained;
  const whose = personId === useViewer().id ? undefined : personId;
  const timeZone = zoneOf(day);
  const hasChanged = adjustments.length > 0 || steps.result.workedMinutes !== day.workedMinutes;
  const clock = (at: number | null): string =>
    at === null ? '…' : format.date(new Date(at), { timeStyle: 'short', timeZone });
  const lockedTimes = day.intervals.map(({ inAt, outAt }) => `${clock(inAt)} – ${clock(outAt)}`);
  const stepRows = (
    <DaySteps {...{ explained, timeZone, current }} pathOf={(date) => dayPath(whose, date)} />
  );
  const flags = day.flags.filter((flag) => flag !== 'automatic-break' && flag !== 'open');
  const where = day.site ? siteName : 'No site, so days are counted in UTC';

  return (
    <>
      <Card
        title="As it counts"
        description={[where, day.holiday, ...labels].filter(Boolean).join(' · ')}
        actions={
          <div className="flex flex-wrap gap-2">
            {flags.map((flag) => (
              <Badge key={flag} tone={FLAGS[flag][1]}>
                {FLAGS[flag][0]}
              </Badge>
            ))}
            {locked && <Badge tone="info">Locked</Badge>}
          </div>
        }
      >
        <Rows label="As it counts">
          {!hasChanged && stepRows}
          <Step
            total
            label={hasChanged ? 'Worked, as locked' : 'Worked'}
            detail={hasChanged && lockedTimes.join(', ')}
          >
            {format.duration(day.workedMinutes)}
          </Step>
          <OtherFigures explained={explained} />
        </Rows>
      </Card>
      {hasChanged && (
        <Card
          title="Changed since the lock"
          description="A locked day stays as it is. The difference counts in a later month."
        >
          <Rows label="Changed since the lock">
            {stepRows}
            <Step total label="Worked, by the records now">
              {format.duration(steps.result.workedMinutes)}
            </Step>
          </Rows>
          <ul className="space-y-1 text-sm">
            {adjustments.map((line, index) => (
              <li key={index}>
                <Link to={timesheetPath(whose, line.date)}>
                  Adjustment in {format.month(line.date)}
                </Link>
                : {changesIn(line, format)}.
              </li>
            ))}
          </ul>
        </Card>
      )}
    </>
  );
}
