import { sentences, type Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { MINUTE } from '@muster/service-kit/time';
import type { Punch } from '../punch.ts';
import { minutesIn } from './break-length.ts';

/** An earlier system's rounding stays within this. */
const TOLERANCE_MINUTES = 15;

/** A larger total is money, or a week's. */
const MOST_MINUTES = 24 * 60;

export interface OtherTotal {
  row: number;
  stated: number;
  timed: number;
}

/** A row's own total, where its times do not bear it out: often a lunch that no column shows. */
export function otherTotalOf(punches: Punch[], cell = ''): OtherTotal[] {
  const sign = ({ kind }: Punch): number => (kind === 'out' || kind === 'break_start' ? 1 : -1);
  const stated = minutesIn(cell, 60);
  const isWhole = punches.reduce((sum, punch) => sum + sign(punch), 0) === 0;
  if (stated === undefined || stated > MOST_MINUTES || !isWhole) return [];
  const timed = Math.round(punches.reduce((sum, each) => sum + sign(each) * each.at, 0) / MINUTE);
  const row = punches[0]?.row ?? 0;
  return Math.abs(timed - stated) > TOLERANCE_MINUTES ? [{ row, stated, timed }] : [];
}

const inWords = (total: number): Message =>
  msg`${{ hours: Math.floor(total / 60) }} h ${{ minutes: total % 60 }} min`;

export function describeOtherTotals({ row, stated, timed }: OtherTotal, count: number): Message {
  return sentences(
    msg`Row ${row} gives a total of ${{ stated: inWords(stated) }}, but its times make ${{ timed: inWords(timed) }}.`,
    count > 1 && msg`In all, ${plural(count, { other: '# rows differ' })}.`,
    msg`Muster counts from the times, and deducts only the breaks in the file or in the site's rules.`,
  );
}
