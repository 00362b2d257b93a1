import type { Attendance, Item } from '@muster/api-client';
import { allOf, type Message } from '@muster/i18n';
import { msg, plural, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useFormat } from '../../components/index.ts';
import { addDays, BEGINNING, daysBetween } from '../dates/dates.ts';
import { versionOn } from '../dates/versions.tsx';
import type { Schedule } from './schedule.ts';

export type AssignmentEffect = Item<Attendance, '/schedule-assignments/preview', 'post'>;
type Cycle = AssignmentEffect['cycles'][number];

const FIRST_DAYS = 7;

export function namesOf({ people, names }: Omit<Cycle, 'days'>): Message {
  const rest = people - names.length;
  if (rest <= 0) return allOf(names);
  return msg`${{ names: names.join(', ') }} and ${plural(rest, { one: '# more', other: '# more' })}`;
}

/** For the form while it is filled in, when nobody is chosen yet. */
export function firstDaysOf(schedule: Schedule, from: string, cycleStart: string): Cycle['days'] {
  return Array.from({ length: FIRST_DAYS }, (_, offset) => addDays(from, offset)).flatMap(
    (date) => {
      const pattern = versionOn(schedule, date)?.pattern;
      if (pattern?.kind !== 'rotating') return [];
      const { length } = pattern.days;
      const index = ((daysBetween(cycleStart, date) % length) + length) % length;
      return { date, dayOfCycle: index + 1, hours: pattern.days[index] ?? null };
    },
  );
}

export function FirstDays({ title, days }: { title: string; days: Cycle['days'] }): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const clock = (time: string): string =>
    format.date(`${BEGINNING}T${time}Z`, { timeStyle: 'short', timeZone: 'UTC' });
  return (
    <div className="text-sm">
      <p className="mb-1 font-medium">{title}</p>
      <ol aria-label={title} className="grid gap-1 lg:grid-cols-7">
        {days.map(({ date, dayOfCycle, hours }) => (
          <li
            key={date}
            className="grid grid-cols-[1.5fr_0.9fr_1.5fr] rounded-lg border bg-surface px-2 py-1 text-ink lg:grid-cols-1"
          >
            <span>{format.date(date, { weekday: 'short', day: 'numeric', month: 'short' })}</span>{' '}
            <span className="text-muted">{t`Day ${{ number: dayOfCycle }}`}</span>{' '}
            <span className="font-medium tabular-nums">
              {!hours
                ? t({ message: 'Off', context: 'day off' })
                : 'start' in hours
                  ? `${clock(hours.start)}–${clock(hours.end)}`
                  : format.duration(hours.targetMinutes)}
            </span>
          </li>
        ))}
      </ol>
    </div>
  );
}

/** The first days of each crew. */
export function Cycles({ cycles }: { cycles: Cycle[] }): ReactElement[] {
  const { t } = useLingui();
  return cycles.map(({ days, ...who }) => (
    <FirstDays
      key={days[0]?.dayOfCycle}
      title={t`The first days of ${{ names: namesOf(who) }}`}
      days={days}
    />
  ));
}
