import { DAY } from '@muster/service-kit/time';
import type { DateOrder } from './date-order.ts';
import { monthNumber } from './month-names.ts';
import { SPREADSHEET_EPOCH } from './spreadsheet-epoch.ts';

export interface WrittenTime {
  /** What the clock on the wall showed, in milliseconds, as if that clock ran on UTC. */
  wall: number;
  /** Minutes ahead of UTC, where the text says so. */
  offset?: number;
}

type Day = [year: number, month: number, day: number];

const TIME =
  /(?:T|[\s,]+(?:at |um )?)(\d{1,2})[:h.](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?|uhr|h)? ?(z|utc|gmt|wib|wita?)?(?:([+-])(\d\d?):?(\d\d)?)?$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)[T ]?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?$/;

/** Indonesia's zones, in hours ahead of UTC. */
const ZONES: Record<string, number> = { wib: 7, wita: 8, wit: 9 };

const fullYear = (year: string): number => (year.length === 2 ? 2000 : 0) + Number(year);

function parseDay(text: string, order: DateOrder): Day | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const [a = '', b = '', c = ''] = numbers;
  if (numbers.length === 1 && a.length === 8) return [+a.slice(0, 4), +a.slice(4, 6), +a.slice(6)];
  if (/^\d{5}$/.test(text)) {
    const counted = new Date(SPREADSHEET_EPOCH + Number(text) * DAY);
    return [counted.getUTCFullYear(), counted.getUTCMonth() + 1, counted.getUTCDate()];
  }
  if (numbers.length === 2) {
    // The last such word, since a weekday may come first and "mar" is one in Spanish.
    const month = (text.match(/\p{L}{3,}/gu) ?? []).map(monthNumber).findLast(Boolean);
    if (!month) return undefined;
    return a.length === 4 ? [+a, month, +b] : [fullYear(b), month, +a];
  }
  if (numbers.length !== 3) return undefined;
  if (a.length === 4 || (order === 'ymd' && c.length < 4)) return [fullYear(a), +b, +c];
  if (order === 'ymd') return undefined;
  return order === 'mdy' ? [fullYear(c), +a, +b] : [fullYear(c), +b, +a];
}

/** A spreadsheet's count of days, or Unix time in seconds or milliseconds. */
function parseCount(text: string): WrittenTime | undefined {
  if (/^\d{5}[.,]\d+$/.test(text)) {
    return { wall: SPREADSHEET_EPOCH + Math.round(Number(text.replace(',', '.')) * 86_400) * 1000 };
  }
  const seconds = /^(1\d{9})(?:\d{3}|\.\d+)?$/.exec(text)?.[1];
  return seconds ? { wall: Number(seconds) * 1000, offset: 0 } : undefined;
}

/** A date with a time of day, to the second. Nothing if it lacks either, or does not exist. */
export function parseDateTime(written: string, order: DateOrder): WrittenTime | undefined {
  if (written.length > 80) return undefined;
  const plain = written.normalize('NFKC').replace('−', '-');
  const count = parseCount(plain);
  if (count) return count;

  const text = plain.replace(COMPACT, (_, ...parts: (string | undefined)[]) => {
    const [year, month, day, hour, minute, second = '00', zone = ''] = parts;
    return `${year}-${month}-${day} ${hour}:${minute}:${second}${zone}`;
  });
  const time = TIME.exec(text);
  const date = time && parseDay(text.slice(0, time.index), order);
  if (!date) return undefined;

  const [year, month, day] = date;
  const midnight = new Date(Date.UTC(year, month - 1, day));
  if (midnight.getUTCFullYear() !== year || midnight.getUTCMonth() !== month - 1) return undefined;

  const [
    ,
    hours = '',
    minutes = '',
    seconds = '0',
    half,
    zone,
    sign,
    zoneHours = '0',
    zoneMinutes = '0',
  ] = time;
  if (+minutes > 59 || +seconds > 59 || +zoneHours > 14 || +zoneMinutes > 59) return undefined;
  if (half && +hours > 12) return undefined;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hours;
  const sinceMidnight = (hour * 60 + +minutes) * 60 + +seconds;
  if (sinceMidnight > 86_400) return undefined;

  const wall = midnight.getTime() + sinceMidnight * 1000;
  if (!sign) return zone ? { wall, offset: (ZONES[zone.toLowerCase()] ?? 0) * 60 } : { wall };
  return { wall, offset: (sign === '-' ? -1 : 1) * (+zoneHours * 60 + +zoneMinutes) };
}
