import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Badge, useFormat } from '../../components/index.ts';
import type { Interval } from './interval.ts';

/** What an interval counts for in the timesheet, and why that is not simply its length. */
export function Worked({ interval }: { interval: Interval }): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const { roundingMinutes, deductedBreakMinutes, days } = interval.counted;
  const short = (date: string): string => format.date(date, { day: 'numeric', month: 'short' });
  const signed = (change: number): string => format.duration(change, { signed: true });
  // A lock holds the figures of days, not of intervals: after a change only those can be shown.
  const hasChanged = days.some(({ changedMinutes }) => changedMinutes !== 0);
  const figure = days.reduce(
    (sum, day) => sum + (day.changedMinutes === 0 ? day.minutes : day.workedMinutes),
    0,
  );
  const namesDays = hasChanged || days.some(({ date }) => date !== interval.date);
  const notes = [
    !hasChanged && roundingMinutes !== 0 && t`${{ change: signed(roundingMinutes) }} by rounding`,
    !hasChanged &&
      deductedBreakMinutes > 0 &&
      t`${{ duration: format.duration(deductedBreakMinutes) }} break deducted`,
    ...(namesDays ? days : []).map(({ date, minutes, changedMinutes }) =>
      changedMinutes === 0
        ? t`${{ duration: format.duration(minutes) }} on ${{ day: short(date) }}`
        : t`All of ${{ day: short(date) }}; ${{ change: signed(changedMinutes) }} since the lock`,
    ),
  ].filter(Boolean);
  return (
    <>
      {days.some(({ locked }) => locked) && (
        <Badge tone="info">
          {t({ message: 'Locked', context: 'of a month that is closed for payroll' })}
        </Badge>
      )}{' '}
      <span>{format.duration(figure)}</span>
      {notes.map((note, index) => (
        <div key={index} className="text-xs text-muted">
          {note}
        </div>
      ))}
    </>
  );
}
