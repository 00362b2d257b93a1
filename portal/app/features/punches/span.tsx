import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useFormat } from '../../components/index.ts';
import type { Times } from './interval.ts';

/** "08:00 – 16:30, break 12:00 – 12:30". A time on another day than `day` says which. */
export function Span({
  times,
  timeZone,
  day = times.inAt,
}: {
  times: Times;
  timeZone: string | undefined;
  day?: string;
}): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const dayOf = (at: string): string =>
    format.date(at, { day: 'numeric', month: 'short', timeZone });
  const prefix = (at: string): string => (dayOf(at) === dayOf(day) ? '' : `${dayOf(at)} `);
  const bare = (at: string): string => format.date(at, { timeStyle: 'short', timeZone });
  const { inAt, outAt, breaks } = times;
  const whole = outAt
    ? `${prefix(inAt)}${bare(inAt)} – ${prefix(outAt)}${format.time(outAt, timeZone)}`
    : t`${{ time: prefix(inAt) + format.time(inAt, timeZone) }}, no check-out`;
  const pauses = breaks.map(({ start, end }) =>
    end
      ? t`break ${{ start: bare(start) }} – ${{ end: bare(end) }}`
      : t`break from ${{ start: bare(start) }}`,
  );
  return <>{[whole, ...pauses].join(', ')}</>;
}
