import type { ReactElement, ReactNode } from 'react';
import { BarChart, Card, Stat, Stats, useFormat } from '../../components/index.ts';
import { leaveIn, type Figures } from './timesheet.ts';

const lines = (texts: string[]): ReactNode => texts.map((text) => <div key={text}>{text}</div>);

/** The figures that payroll asks for, after any tiles of the page's own. */
export function Totals({
  totals,
  children,
}: {
  totals: Figures;
  children?: ReactNode;
}): ReactElement {
  const { duration } = useFormat();
  const leave = leaveIn(totals).map(({ name, minutes }) => `${name} ${duration(minutes)}`);
  return (
    <Stats>
      {children}
      <Stat
        label="Hours worked"
        value={duration(totals.workedMinutes)}
        hint={totals.targetMinutes > 0 && `${duration(totals.targetMinutes)} scheduled`}
      />
      <Stat label="Overtime" value={duration(totals.overtimeMinutes)} />
      <Stat
        label="Night work"
        value={duration(totals.nightMinutes)}
        hint={lines([
          `Sunday work ${duration(totals.sundayMinutes)}`,
          `Holiday work ${duration(totals.holidayMinutes)}`,
        ])}
      />
      <Stat label="Leave" value={duration(totals.leaveMinutes)} hint={lines(leave)} />
    </Stats>
  );
}

export function HoursChart({
  days,
}: {
  days: (Figures & { date: string })[];
}): ReactElement | null {
  const format = useFormat();
  if (days.every((day) => day.workedMinutes === 0 && day.leaveMinutes === 0)) return null;
  return (
    <Card title="Hours by day">
      <BarChart
        label="Hours by day"
        unit={60}
        formatValue={(minutes) => format.duration(minutes)}
        series={[
          { name: 'Regular', tone: 'accent' },
          { name: 'Overtime', tone: 'warning' },
          { name: 'Leave', tone: 'info' },
        ]}
        bars={days.map((day) => ({
          label: format.date(day.date, { day: 'numeric', month: 'short' }),
          values: [day.workedMinutes - day.overtimeMinutes, day.overtimeMinutes, day.leaveMinutes],
        }))}
      />
    </Card>
  );
}
