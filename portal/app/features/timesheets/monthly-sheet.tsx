import { allOf, type Say, type Words } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useFormat } from '../../components/index.ts';
import type { Format } from '../../format/format.ts';
import {
  FIGURE_NAMES,
  FLAGS,
  leaveIn,
  type Day,
  type Figure,
  type Figures,
  type Timesheet,
} from './timesheet.ts';

const FIGURES = Object.keys(FIGURE_NAMES) as Figure[];

function FigureCells({ of }: { of: Figures }): ReactElement[] {
  const format = useFormat();
  return FIGURES.map((name) => {
    const minutes = of[name];
    return (
      <td key={name} className="text-right whitespace-nowrap tabular-nums">
        {minutes !== 0 &&
          format.duration(minutes, { signed: name === 'balanceMinutes', bare: true })}
      </td>
    );
  });
}

const SOURCES = {
  corrected: msg({ message: 'Corrected', context: 'monthly sheet' }),
  attested: msg({ message: 'Attested', context: 'monthly sheet' }),
};

function notesOf(day: Day, format: Format, say: Say): Words[] {
  const { flags, holiday, intervals, adjusts } = day;
  if (adjusts) {
    // One type of leave can replace another, which moves no column.
    const leave = leaveIn(day).map(
      ({ name, minutes }) =>
        `${say(name)} ${format.duration(minutes, { signed: true, bare: true })}`,
    );
    return [
      msg`Adjustment for ${{ date: format.date(adjusts, { dateStyle: 'medium' }) }}`,
      ...leave,
    ];
  }
  return [
    ...(holiday ? [holiday] : []),
    ...leaveIn(day).map(({ name }) => name),
    ...Object.entries(SOURCES)
      .filter(([key]) => intervals.some(({ source }) => source === key))
      .map(([, label]) => label),
    ...flags.map((flag) => FLAGS[flag][0]),
  ];
}

function Row({ day }: { day: Day }): ReactElement {
  const { say } = useLingui();
  const format = useFormat();
  const time = (at: number | null): string =>
    at === null ? '…' : format.date(new Date(at), { timeStyle: 'short', timeZone: day.timeZone });
  return (
    <tr className="break-inside-avoid border-t align-top">
      <th scope="row" className="font-medium whitespace-nowrap">
        {format.date(day.date, { weekday: 'short', day: 'numeric' })}
      </th>
      <td className="whitespace-nowrap tabular-nums">
        {day.intervals.map(({ id, inAt, outAt }) => (
          <div key={id}>
            {time(inAt)}–{time(outAt)}
          </div>
        ))}
      </td>
      <FigureCells of={day} />
      <td className="min-w-32 print:min-w-0">{notesOf(day, format, say).map(say).join(', ')}</td>
    </tr>
  );
}

/** Every day of a month with every figure. Printed, it fills one page and can be signed. */
export function MonthlySheet({ sheet }: { sheet: Timesheet }): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  const { name, employeeNumber, siteName, balance, days, locked } = sheet;
  const zones = allOf([...new Set(days.map((day) => day.timeZone))]);
  const signed = (minutes: number): string => format.duration(minutes, { signed: true });
  return (
    <div className="space-y-3">
      <p className="hidden text-xs print:block">
        <strong>
          {[name, employeeNumber, siteName, format.month(sheet.from)].filter(Boolean).join(' · ')}
        </strong>
        {' · '}
        {locked
          ? t({ message: 'Locked', context: 'month' })
          : t`Not locked: the figures may still change`}
      </p>
      <div
        role="group"
        aria-label={t`Monthly sheet`}
        tabIndex={0}
        className="overflow-x-auto rounded-2xl border bg-surface px-3 shadow-card print:overflow-visible print:rounded-none print:border-0 print:p-0 print:shadow-none"
      >
        <table
          aria-label={t`Monthly sheet`}
          className="w-full text-left text-sm print:text-[7.5pt] print:leading-tight [&_tr>*]:px-2 [&_tr>*]:py-1.5 print:[&_tr>*]:px-1 print:[&_tr>*]:py-px"
        >
          <thead className="text-muted print:text-[6.5pt]">
            <tr className="*:font-medium">
              <th scope="col">{t`Day`}</th>
              <th scope="col" className="whitespace-nowrap">
                {t`In and out`}
              </th>
              {FIGURES.map((figure) => (
                <th key={figure} scope="col" className="text-right">
                  {say(FIGURE_NAMES[figure])}
                </th>
              ))}
              <th scope="col">{t({ message: 'Notes', context: 'monthly sheet' })}</th>
            </tr>
          </thead>
          <tbody>
            {days.map((day, index) => (
              <Row key={index} day={day} />
            ))}
            <tr className="border-t-2 border-edge font-semibold">
              <th scope="row" colSpan={2}>
                {t`Total`}
              </th>
              <FigureCells of={sheet.totals} />
              <td />
            </tr>
          </tbody>
        </table>
      </div>
      <p className="text-sm text-muted print:text-[8pt]">
        {t`Hours and minutes. Times are in ${zones}.`}{' '}
        {balance &&
          t`The balance goes from ${{ opening: signed(balance.openingMinutes) }} to ${{ closing: signed(balance.closingMinutes) }}.`}
      </p>
      <div className="hidden break-inside-avoid grid-cols-2 gap-12 pt-12 text-xs print:grid">
        <p className="border-t border-edge pt-1">{t`Date and signature of the employee`}</p>
        <p className="border-t border-edge pt-1">{t`Date and signature of the manager`}</p>
      </div>
    </div>
  );
}
