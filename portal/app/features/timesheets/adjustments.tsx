import type { ReactElement } from 'react';
import { Card, useFormat } from '../../components/index.ts';
import type { Timesheet } from './timesheet.ts';

/** What moves the figures beside the month's own days. */
export function Adjustments({
  sheet: { entries, days },
}: {
  sheet: Timesheet;
}): ReactElement | null {
  const format = useFormat();
  const signed = (minutes: number): string => format.duration(minutes, { signed: true });
  const lines = [
    ...days.flatMap(({ adjusts, workedMinutes, leaveMinutes, balanceMinutes }) =>
      adjusts
        ? `${format.date(adjusts)} changed after it was locked: work ${signed(workedMinutes)}, leave ${signed(leaveMinutes)}, balance ${signed(balanceMinutes)}.`
        : [],
    ),
    ...entries.map(
      ({ date, minutes, reason }) => `${format.date(date)}: balance ${signed(minutes)}. ${reason}`,
    ),
  ];
  if (lines.length === 0) return null;
  return (
    <Card title="Adjustments">
      <ul className="space-y-1 text-sm">
        {lines.map((line, index) => (
          <li key={index}>{line}</li>
        ))}
      </ul>
    </Card>
  );
}
