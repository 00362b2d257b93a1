import type { ReactElement } from 'react';
import { Badge, useFormat } from '../../components/index.ts';
import type { Interval } from './interval.ts';

/** What an interval counts for in the timesheet, and why that is not simply its length. */
export function Worked({ interval }: { interval: Interval }): ReactElement {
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
    !hasChanged && roundingMinutes !== 0 && `${signed(roundingMinutes)} by rounding`,
    !hasChanged &&
      deductedBreakMinutes > 0 &&
      `${format.duration(deductedBreakMinutes)} break deducted`,
    ...(namesDays ? days : []).map(({ date, minutes, changedMinutes }) =>
      changedMinutes === 0
        ? `${format.duration(minutes)} on ${short(date)}`
        : `All of ${short(date)}; ${signed(changedMinutes)} since the lock`,
    ),
  ].filter(Boolean);
  return (
    <>
      {days.some(({ locked }) => locked) && <Badge tone="info">Locked</Badge>}{' '}
      <span>{format.duration(figure)}</span>
      {notes.map((note, index) => (
        <div key={index} className="text-xs text-muted">
          {note}
        </div>
      ))}
    </>
  );
}
