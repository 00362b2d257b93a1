import type { Say } from '@muster/i18n';
import { msg, ph, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Card, useFormat } from '../../components/index.ts';
import type { Format } from '../../format/format.ts';
import { leaveIn, type Figures, type Timesheet } from './timesheet.ts';

/** Every figure that an adjustment moves: "Worked +1:00 h, Night work +0:30 h". */
export function changesIn(line: Figures, { duration }: Format, say: Say): string {
  const changes = [
    { name: msg`Worked`, minutes: line.workedMinutes },
    { name: msg`Overtime`, minutes: line.overtimeMinutes },
    { name: msg`Night work`, minutes: line.nightMinutes },
    { name: msg`Sunday work`, minutes: line.sundayMinutes },
    { name: msg`Holiday work`, minutes: line.holidayMinutes },
    { name: msg`Breaks`, minutes: line.breakMinutes },
    ...leaveIn(line),
    { name: msg({ message: 'Target', context: 'hours' }), minutes: line.targetMinutes },
    { name: msg`Balance`, minutes: line.balanceMinutes },
  ];
  return changes
    .filter(({ minutes }) => minutes !== 0)
    .map(({ name, minutes }) => `${say(name)} ${duration(minutes, { signed: true })}`)
    .join(', ');
}

/** What moves the figures beside the month's own days. */
export function Adjustments({
  sheet: { entries, days },
  pathOf,
}: {
  sheet: Timesheet;
  /** The page of a day. */
  pathOf: (date: string) => string;
}): ReactElement | null {
  const { t, say } = useLingui();
  const format = useFormat();
  if (entries.length === 0 && !days.some((day) => day.adjusts)) return null;
  return (
    <Card title={t`Adjustments`}>
      <ul className="space-y-1 text-sm">
        {days.map(
          (day, index) =>
            day.adjusts && (
              <li key={index}>
                <Trans>
                  <Link to={pathOf(day.adjusts)}>{ph({ date: format.date(day.adjusts) })}</Link>{' '}
                  changed after it was locked: {ph({ changes: changesIn(day, format, say) })}.
                </Trans>
              </li>
            ),
        )}
        {entries.map(({ id, date, minutes, reason }) => (
          <li key={id}>
            {t`${{ date: format.date(date) }}: balance ${{ change: format.duration(minutes, { signed: true }) }}.`}{' '}
            {reason}
          </li>
        ))}
      </ul>
    </Card>
  );
}
