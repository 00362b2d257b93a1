import type { ReactElement } from 'react';
import { Badge, useFormat } from '../../components/index.ts';
import type { Interval } from './interval.ts';

/** What an interval counts for in the timesheet, and why that is not simply its length. */
export function Worked({ interval }: { interval: Interval }): ReactElement {
  const format = useFormat();
  const { minutes, roundingMinutes, deductedBreakMinutes, days } = interval.counted;
  const short = (date: string): string => format.date(date, { day: 'numeric', month: 'short' });
  const signed = (change: number): string => format.duration(change, { signed: true });
  // A lock holds the figures of days, not of intervals: after a change only those can be shown.
  const changed = days.filter(({ changedMinutes }) => changedMinutes !== 0);
  const lockedMinutes = changed.reduce((sum, day) => sum + day.workedMinutes, 0);
  const elsewhere = days.some(({ date }) => date !== interval.date);
  const notes =
    changed.length > 0
      ? changed.map(
          (day) => `All of ${short(day.date)}; ${signed(day.changedMinutes)} since the lock`,
        )
      : [
          roundingMinutes !== 0 && `${signed(roundingMinutes)} by rounding`,
          deductedBreakMinutes > 0 && `${format.duration(deductedBreakMinutes)} break deducted`,
          ...(elsewhere ? days : []).map(
            (day) => `${format.duration(day.minutes)} on ${short(day.date)}`,
          ),
        ].filter(Boolean);
  return (
    <>
      {days.some(({ locked }) => locked) && <Badge tone="info">Locked</Badge>}{' '}
      <span>{format.duration(changed.length > 0 ? lockedMinutes : minutes)}</span>
      {notes.map((note, index) => (
        <div key={index} className="text-xs text-muted">
          {note}
        </div>
      ))}
    </>
  );
}
