import type { Message } from '@muster/i18n';
import { msg, ph, Trans, useLingui } from '@muster/i18n/macro';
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

function reasonsForOvertime({ steps }: ExplainedDay, { duration }: Format): Message[] {
  const { dailyOvertime: daily, weeklyOvertime: weekly, result } = steps;
  const reasons: Message[] = [];
  if (daily.minutes > 0) {
    const isAll = daily.minutes === result.overtimeMinutes;
    const excess = duration(daily.minutes);
    if (daily.afterMinutes === null) {
      reasons.push(isAll ? msg`Past the shift’s limit` : msg`${excess} past the shift’s limit`);
    } else {
      const limit = duration(daily.afterMinutes);
      reasons.push(isAll ? msg`Past ${limit} in the day` : msg`${excess} past ${limit} in the day`);
    }
  }
  if (weekly.minutes > 0) {
    const isAll = weekly.minutes === result.overtimeMinutes;
    const [excess, limit] = [duration(weekly.minutes), duration(weekly.afterMinutes ?? 0)];
    reasons.push(isAll ? msg`Past ${limit} in the week` : msg`${excess} past ${limit} in the week`);
  }
  return reasons;
}

/** What else the timesheet's line holds. */
function OtherFigures({ explained }: { explained: ExplainedDay }): ReactElement[] {
  const { t, say } = useLingui();
  const format = useFormat();
  const { day, steps } = explained;
  const isExplained = day.overtimeMinutes === steps.result.overtimeMinutes;
  return [
    {
      label: t`Of that, overtime`,
      detail: isExplained && reasonsForOvertime(explained, format).map(say).join(', '),
      minutes: day.overtimeMinutes,
    },
    { label: t`Of that, at night`, minutes: day.nightMinutes },
    { label: t`Of that, on a Sunday`, minutes: day.sundayMinutes },
    { label: t`Of that, on a holiday`, minutes: day.holidayMinutes },
    ...leaveIn(day).map(({ name, minutes }) => ({ label: say(name), minutes })),
    { label: t({ message: 'Target', context: 'hours' }), minutes: day.targetMinutes },
    { label: t`Balance`, minutes: day.balanceMinutes, signed: true },
  ]
    .filter(({ minutes }) => minutes !== 0)
    .map(({ minutes, signed, ...words }) => (
      <Step key={words.label} {...words}>
        {format.duration(minutes, { signed })}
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
  const { t, say } = useLingui();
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
  const where = day.site ? siteName : t`No site, so days are counted in UTC`;

  return (
    <>
      <Card
        title={t`As it counts`}
        description={[where, day.holiday, ...labels].filter(Boolean).join(' · ')}
        actions={
          <div className="flex flex-wrap gap-2">
            {flags.map((flag) => (
              <Badge key={flag} tone={FLAGS[flag][1]}>
                {say(FLAGS[flag][0])}
              </Badge>
            ))}
            {locked && <Badge tone="info">{t({ message: 'Locked', context: 'month' })}</Badge>}
          </div>
        }
      >
        <Rows label={t`As it counts`}>
          {!hasChanged && stepRows}
          <Step
            total
            label={hasChanged ? t`Worked, as locked` : t`Worked`}
            detail={hasChanged && lockedTimes.join(', ')}
          >
            {format.duration(day.workedMinutes)}
          </Step>
          <OtherFigures explained={explained} />
        </Rows>
      </Card>
      {hasChanged && (
        <Card
          title={t`Changed since the lock`}
          description={t`A locked day stays as it is. The difference counts in a later month.`}
        >
          <Rows label={t`Changed since the lock`}>
            {stepRows}
            <Step total label={t`Worked, by the records now`}>
              {format.duration(steps.result.workedMinutes)}
            </Step>
          </Rows>
          <ul className="space-y-1 text-sm">
            {adjustments.map((line, index) => (
              <li key={index}>
                <Trans>
                  <Link to={timesheetPath(whose, line.date)}>
                    Adjustment in {ph({ month: format.month(line.date) })}
                  </Link>
                  : {ph({ changes: changesIn(line, format, say) })}.
                </Trans>
              </li>
            ))}
          </ul>
        </Card>
      )}
    </>
  );
}
