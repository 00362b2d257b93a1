import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Card, useFormat } from '../../components/index.ts';
import type { Format } from '../../format/format.ts';
import { leaveIn, type Figures, type Timesheet } from './timesheet.ts';

/** Every figure that an adjustment moves: "work +1:00 h, night work +0:30 h". */
export function changesIn(line: Figures, { duration }: Format): string {
  const changes = [
    { name: 'work', minutes: line.workedMinutes },
    { name: 'overtime', minutes: line.overtimeMinutes },
    { name: 'night work', minutes: line.nightMinutes },
    { name: 'Sunday work', minutes: line.sundayMinutes },
    { name: 'holiday work', minutes: line.holidayMinutes },
    { name: 'breaks', minutes: line.breakMinutes },
    ...leaveIn(line).map(({ name, minutes }) => ({ name: name.toLowerCase(), minutes })),
    { name: 'target', minutes: line.targetMinutes },
    { name: 'balance', minutes: line.balanceMinutes },
  ];
  return changes
    .filter(({ minutes }) => minutes !== 0)
    .map(({ name, minutes }) => `${name} ${duration(minutes, { signed: true })}`)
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
  const format = useFormat();
  if (entries.length === 0 && !days.some((day) => day.adjusts)) return null;
  return (
    <Card title="Adjustments">
      <ul className="space-y-1 text-sm">
        {days.map(
          (day, index) =>
            day.adjusts && (
              <li key={index}>
                <Link to={pathOf(day.adjusts)}>{format.date(day.adjusts)}</Link> changed after it
                was locked: {changesIn(day, format)}.
              </li>
            ),
        )}
        {entries.map(({ id, date, minutes, reason }) => (
          <li key={id}>
            {format.date(date)}: balance {format.duration(minutes, { signed: true })}. {reason}
          </li>
        ))}
      </ul>
    </Card>
  );
}
