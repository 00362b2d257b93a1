import { msg } from '@muster/i18n/macro';
import { refuseField } from '@muster/service-kit/http';
import type { Break } from '../facts/interval.ts';

/** Recorded breaks, cut to fit an interval whose ends have moved. ISO instants sort as text. */
export function fitBreaks(breaks: Break[], inAt: string, outAt: string | null): Break[] {
  return breaks
    .map(({ start, end }) => ({
      start: start < inAt ? inAt : start,
      end: outAt && (!end || end > outAt) ? outAt : end,
    }))
    .filter(({ start, end }) => end === null || start <= end);
}

/** Only a break that is still running may be asked for without its end. */
export function refuseEndless(breaks: { end: string | null }[], isOnBreak: boolean): void {
  const endless = breaks.flatMap(({ end }, index) => (end === null ? index : []));
  const index = endless[isOnBreak ? 1 : 0];
  if (index === undefined) return;
  throw refuseField(`/breaks/${index}/end`, 'break_end_required', msg`Say when the break ended.`);
}

/** A break that was running when the correction was asked for ends as it was punched since. */
export function withPunchedEnds(wanted: Break[], recorded: Break[]): Break[] {
  return wanted.map(({ start, end }) => ({
    start,
    end: end ?? recorded.find((each) => each.end === null || each.end > start)?.end ?? null,
  }));
}

export function checkBreaks(breaks: Break[], inAt: string, outAt: string | null, now: Date): void {
  const until = outAt ?? now.toISOString();
  let earliest = inAt;
  for (const { start, end } of breaks) {
    if (outAt && !end) {
      const detail = msg`A break in this request has no end. Ask again, and say when it ended.`;
      throw refuseField('/breaks', 'break_end_required', detail);
    }
    if (start < earliest || (end ?? until) < start || (end ?? until) > until) {
      const detail = msg`Each break must end after it starts, within the interval and apart from others.`;
      throw refuseField('/breaks', 'break_outside', detail);
    }
    earliest = end ?? until;
  }
}
