import { useLingui } from '@muster/i18n/macro';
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
  const { t, say } = useLingui();
  const { duration } = useFormat();
  const leave = leaveIn(totals).map(({ name, minutes }) => `${say(name)} ${duration(minutes)}`);
  return (
    <Stats>
      {children}
      <Stat
        label={t`Hours worked`}
        value={duration(totals.workedMinutes)}
        hint={totals.targetMinutes > 0 && t`${{ hours: duration(totals.targetMinutes) }} scheduled`}
      />
      <Stat label={t`Overtime`} value={duration(totals.overtimeMinutes)} />
      <Stat
        label={t`Night work`}
        value={duration(totals.nightMinutes)}
        hint={lines([
          t`Sunday work ${{ hours: duration(totals.sundayMinutes) }}`,
          t`Holiday work ${{ hours: duration(totals.holidayMinutes) }}`,
        ])}
      />
      <Stat
        label={t({ message: 'Leave', context: 'noun' })}
        value={duration(totals.leaveMinutes)}
        hint={lines(leave)}
      />
    </Stats>
  );
}

export function HoursChart({
  days,
}: {
  days: (Figures & { date: string })[];
}): ReactElement | null {
  const { t } = useLingui();
  const format = useFormat();
  if (days.every((day) => day.workedMinutes === 0 && day.leaveMinutes === 0)) return null;
  return (
    <Card title={t`Hours by day`}>
      <BarChart
        label={t`Hours by day`}
        unit={60}
        formatValue={(minutes) => format.duration(minutes)}
        series={[
          { name: t({ message: 'Regular', context: 'hours' }), tone: 'accent' },
          { name: t`Overtime`, tone: 'warning' },
          { name: t({ message: 'Leave', context: 'noun' }), tone: 'info' },
        ]}
        bars={days.map((day) => ({
          label: format.date(day.date, { day: 'numeric', month: 'short' }),
          values: [day.workedMinutes - day.overtimeMinutes, day.overtimeMinutes, day.leaveMinutes],
        }))}
      />
    </Card>
  );
}
