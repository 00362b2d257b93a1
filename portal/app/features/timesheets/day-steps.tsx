import { ph, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { Badge, useFormat } from '../../components/index.ts';
import { Span } from '../punches/span.tsx';
import type { ExplainedDay } from './timesheet.ts';

type Punched = ExplainedDay['steps']['intervals'][number];

export function Step({
  label,
  detail,
  total = false,
  children,
}: {
  label: ReactNode;
  detail?: ReactNode;
  total?: boolean;
  children?: ReactNode;
}): ReactElement {
  return (
    <tr className={`align-baseline *:py-2.5 ${total ? 'text-base font-semibold' : ''}`}>
      <th scope="row" className={total ? undefined : 'font-normal'}>
        {label}
        {detail && <div className="text-sm font-normal text-muted">{detail}</div>}
      </th>
      <td className="pl-4 text-right whitespace-nowrap tabular-nums">{children}</td>
    </tr>
  );
}

interface Props {
  explained: ExplainedDay;
  timeZone: string | undefined;
  /** The interval whose page this is. */
  current: string | undefined;
  pathOf: (date: string) => string;
}

function NoCheckOut({ abandoned }: Punched): ReactElement {
  const { t } = useLingui();
  return abandoned ? (
    <Badge tone="warning">{t`No hours count`}</Badge>
  ) : (
    <Badge tone="success">{t`Still in`}</Badge>
  );
}

/** The rows from a day's punches to the minutes worked. A step that moves nothing is left out. */
export function DaySteps({ explained, timeZone, current, pathOf }: Props): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const { day, steps } = explained;
  const { intervals } = steps;
  const clock = (at: string): string => format.date(at, { timeStyle: 'short', timeZone });
  const spans = (list: { start: string; end: string }[]): string =>
    list.map(({ start, end }) => `${clock(start)} – ${clock(end)}`).join(', ');
  const dayLink = (date: string): ReactElement => (
    <Link to={pathOf(date)}>{format.date(date)}</Link>
  );

  const moves = [
    {
      label: t`Rounding`,
      detail: t`Counted as ${{ times: spans(intervals.flatMap(({ rounded }) => rounded ?? [])) }}`,
      minutes: steps.roundingMinutes,
    },
    { label: t`Breaks taken`, minutes: -steps.recordedBreakMinutes },
    {
      label: t`Break deducted`,
      detail: t`Due and not taken: ${{ times: spans(intervals.flatMap((each) => each.deductedBreaks)) }}`,
      minutes: -steps.deductedBreakMinutes,
    },
    ...steps.movedOut.map(({ date, minutes }) => ({
      label: t`Split at midnight`,
      detail: <Trans>Counts on {ph({ date: dayLink(date) })}</Trans>,
      minutes: -minutes,
    })),
    ...steps.movedIn.map(({ date, minutes }) => ({
      label: t`Split at midnight`,
      detail: <Trans>From the shift of {ph({ date: dayLink(date) })}</Trans>,
      minutes,
    })),
  ].filter(({ minutes }) => minutes !== 0);
  const isOwnTotal = intervals.length === 1 && moves.length === 0;
  const hasShifts = intervals.some(({ shift }) => shift > 1);

  return (
    <>
      {intervals.map((interval) => {
        const { id, shift, outAt, punchedMinutes } = interval;
        const times = <Span times={interval} timeZone={timeZone} day={day.date} />;
        const notes = [
          hasShifts && t`Shift ${{ number: format.number(shift) }}`,
          id === current && intervals.length > 1 && t`This check-in`,
        ];
        return (
          <Step
            key={id}
            label={id === current ? times : <Link to={`/attendances/${id}`}>{times}</Link>}
            detail={notes.filter(Boolean).join(' · ')}
          >
            {outAt ? !isOwnTotal && format.duration(punchedMinutes) : <NoCheckOut {...interval} />}
          </Step>
        );
      })}
      {moves.map(({ minutes, ...words }, index) => (
        <Step key={index} {...words}>
          {format.duration(minutes, { signed: true })}
        </Step>
      ))}
    </>
  );
}
