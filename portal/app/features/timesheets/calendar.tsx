import type { Words } from '@muster/i18n';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { useFormat } from '../../components/index.ts';
import { weeksOver } from '../dates/dates.ts';
import { FLAGS, leaveIn, type Day, type Timesheet } from './timesheet.ts';

const LOOKS = {
  error: 'bg-danger-soft',
  warning: 'bg-warning-soft',
  info: 'bg-info-soft',
  success: 'bg-success-soft',
};

const workedIn = (days: Day[]): number => days.reduce((sum, day) => sum + day.workedMinutes, 0);

function notesOf(days: Day[]): { text: Words; tone: string }[] {
  return days.flatMap((day) => [
    ...day.flags
      .filter((flag) => flag !== 'automatic-break')
      .map((flag) => ({ text: FLAGS[flag][0], tone: FLAGS[flag][1] })),
    ...leaveIn(day).map(({ name }) => ({ text: name, tone: 'info' })),
    ...(day.holiday ? [{ text: day.holiday, tone: 'info' }] : []),
  ]);
}

function Cell({
  date,
  days,
  sheet,
  pathOf,
  missingOn,
}: { date: string; days: Day[] } & Props): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  if (date < sheet.from || date > sheet.to) return <td className="border-t bg-canvas" />;
  const notes = notesOf(days);
  const look = Object.entries(LOOKS).find(([tone]) =>
    notes.some((note) => note.tone === tone),
  )?.[1];
  const [day] = days;
  const worked = days.some(
    ({ intervals, workedMinutes }) => intervals.length > 0 || workedMinutes > 0,
  );
  // The page of a day's only interval explains the day too. A locked one may have moved since.
  const only = !sheet.locked && day?.intervals.length === 1 ? day.intervals[0] : undefined;
  const punches = only ? `/attendances/${only.id}` : pathOf(date);
  const target = worked ? punches : day?.flags.includes('absent') && missingOn?.(date);
  const isToday = date === sheet.today;
  return (
    <td
      aria-current={isToday ? 'date' : undefined}
      className={`h-16 border-t py-0.5 align-top md:h-24 md:p-2 ${look ?? ''}`}
    >
      <span
        className={`inline-grid size-6 place-items-center rounded-full ${isToday ? 'bg-accent text-on-accent' : 'text-muted'}`}
      >
        {format.number(Number(date.slice(8)))}
      </span>
      {target && (
        <Link
          to={target}
          className="block rounded-xs py-1 font-semibold whitespace-nowrap tabular-nums underline decoration-edge/50 underline-offset-2 md:py-0 md:text-base"
        >
          {format.duration(workedIn(days), { bare: true })}
        </Link>
      )}
      {!worked && day?.shift && date >= sheet.today && (
        <span className="block text-xs text-muted max-md:sr-only">
          {t`From ${{ time: format.time(new Date(day.shift.start), day.timeZone) }}`}
        </span>
      )}
      {notes.map(({ text }, index) => (
        <span key={index} className="block text-xs hyphens-auto wrap-anywhere max-md:sr-only">
          {say(text)}
        </span>
      ))}
    </td>
  );
}

interface Props {
  sheet: Timesheet;
  /** The page of a day. */
  pathOf: (date: string) => string;
  /** The form that adds missing time to a day, for those who may use it. */
  missingOn: ((date: string) => string) | undefined;
}

/** A month by weeks. A week's total holds only its days of this month. */
export function Calendar(props: Props): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  const { from, to, weekStart } = props.sheet;
  const days = props.sheet.days.filter((day) => !day.adjusts);
  const weeks = weeksOver(from, to, weekStart);
  const noted = days.filter((day) => notesOf([day]).length > 0);
  return (
    <div className="overflow-hidden rounded-2xl border bg-surface shadow-card">
      <table
        aria-label={t`Calendar`}
        className="w-full table-fixed text-center text-xs md:text-left md:text-sm"
      >
        <thead className="text-muted">
          <tr className="*:py-2 *:font-medium md:*:px-2">
            {weeks[0]?.map((date) => (
              <th key={date} scope="col">
                {format.date(date, { weekday: 'short' })}
              </th>
            ))}
            <th scope="col" className="bg-sunken md:text-right">
              {t`Week`}
            </th>
          </tr>
        </thead>
        <tbody>
          {weeks.map((week) => (
            <tr key={week[0]}>
              {week.map((date) => (
                <Cell
                  key={date}
                  date={date}
                  days={days.filter((day) => day.date === date)}
                  {...props}
                />
              ))}
              <td className="border-t bg-sunken font-semibold whitespace-nowrap tabular-nums md:p-2 md:text-right md:text-base">
                {format.duration(workedIn(days.filter(({ date }) => week.includes(date))), {
                  bare: true,
                })}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {noted.length > 0 && (
        <ul aria-hidden="true" className="space-y-1 border-t p-4 text-sm md:hidden">
          {noted.map((day, index) => (
            <li key={index}>
              <span className="text-muted">
                {format.date(day.date, { day: 'numeric', month: 'short' })}:{' '}
              </span>
              {notesOf([day])
                .map(({ text }) => say(text))
                .join(', ')}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
