import { amount } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { decimalMark, parseNumber } from '../../format/parse-number.ts';
import { fieldError, type Fields } from '../../server/index.server.ts';

const HOURS_AND_MINUTES = /^([+−-]?)(\d+):([0-5]\d)$/;
/** Where decimals follow a comma, `7.30` is also how half past seven is written. */
const DOTTED_MINUTES = /\d\.(?!00)[0-5]\d$/;
const SPACED_MINUTES = /\d\s+\d\d?$/;

/** The minutes in `7,5`, `7.5` or `7:30`. Undefined for what is no length of time, or could be two. */
export function parseHours(typed: string, locale: string): number | undefined {
  const text = typed.normalize('NFKC').trim();
  const [, sign, hours, minutes] = HOURS_AND_MINUTES.exec(text) ?? [];
  if (hours) return (sign && sign !== '+' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));

  const hasDecimalComma = decimalMark(locale) === ',';
  if (SPACED_MINUTES.test(text) || (hasDecimalComma && DOTTED_MINUTES.test(text))) return undefined;
  const value = parseNumber(text, locale);
  return value === undefined ? undefined : Math.round(value * 60);
}

/** A field in hours, as minutes. The range is checked here since the API would name it in minutes. */
export function readHours(
  { text, locale }: Fields,
  name: string,
  { min = -Infinity, max = Infinity } = {},
): number | undefined {
  if (text(name) === '') return undefined;
  const minutes = parseHours(text(name), locale);
  if (minutes === undefined) {
    throw fieldError(name, msg`Enter hours such as ${{ decimal: amount(7.5) }} or 7:30.`);
  }
  if (minutes < min * 60 || minutes > max * 60) {
    const [least, most] = [amount(min), amount(max)];
    throw fieldError(name, msg`Enter from ${least} to ${most} hours.`);
  }
  return minutes;
}
