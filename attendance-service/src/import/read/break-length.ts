import { amount, sentences, type Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { FileError, quote, type Source } from '@muster/tables/read';
import { isBlank } from './cells.ts';
import { BREAK_LENGTHS, HEADERS, type Values } from './headers.ts';

const NUMBER = /^\d{1,4}(?:[.,]\d+)?$|^[.,]\d+$/;
const CLOCK = /^(\d{1,2}):([0-5]\d)(?::[0-5]\d)?(?: ?h)?$/;
const WITH_UNITS =
  /^(?:(\d+(?:[.,]\d+)?) ?(?:h|hrs?|hours?|std|stunden?|horas?|jam)\.?)? ?(?:(\d+) ?(?:m|mins?|minutes?|minuten|minutos?|menit|mnt)?\.?)?$/i;

const numberOf = (text = '0'): number => Number(text.replace(',', '.'));

function unitQuestion(column: string, numbers: number[]): Message {
  const [first = '', second, third] = numbers
    .slice(0, 3)
    .map((number) => amount(number, { useGrouping: false, maximumFractionDigits: 20 }));
  const examples =
    third && second
      ? msg`The column ${column} holds breaks such as ${first} and ${second} and ${third}.`
      : second
        ? msg`The column ${column} holds breaks such as ${first} and ${second}.`
        : msg`The column ${column} holds breaks such as ${first}.`;
  return sentences(examples, msg`Say whether they are in minutes or in decimal hours.`);
}

/**
 * The minutes in one unit of a column that names none, such as "Pause".
 *
 * @throws {FileError} where its numbers could be hours or minutes.
 */
export function unitOfBreaks(rows: Iterable<Values>, source: Source): number {
  const numbers = new Set<number>();
  for (const row of rows) {
    const breakLength = row.breakLength?.normalize('NFKC') ?? '';
    if (NUMBER.test(breakLength) && !isBlank(breakLength)) numbers.add(numberOf(breakLength));
  }
  const all = [...numbers];
  if (all.every((number) => Number.isInteger(number) && number >= 5)) return 1;
  if (all.every((number) => Number.isInteger(number * 4) && number <= 2)) return 60;

  const column = source.columns.find(({ field }) => field === 'breakLength');
  const columns = source.columns.map((each) =>
    each === column ? { ...each, field: null, inDoubt: true } : each,
  );
  throw new FileError('columns_unclear', unitQuestion(quote(column?.header ?? ''), all), {
    row: source.headerRow,
    source: { ...source, columns },
    choices: Object.keys(HEADERS),
  });
}

export function minutesIn(cell: string, unit: number): number | undefined {
  if (NUMBER.test(cell)) return Math.round(numberOf(cell) * unit);
  const [found, hours, minutes] = CLOCK.exec(cell) ?? WITH_UNITS.exec(cell) ?? [];
  return found ? Math.round(numberOf(hours) * 60 + numberOf(minutes)) : undefined;
}

/** The minutes of break that a row states, or why they cannot be read. */
export function breakMinutesOf(values: Values, unit: number): number | Message {
  const units = { breakMinutes: 1, breakHours: 60, breakLength: unit };
  const stated = new Set<number>();
  for (const field of BREAK_LENGTHS) {
    const cell = values[field]?.normalize('NFKC') ?? '';
    if (isBlank(cell)) continue;
    const minutes = minutesIn(cell, units[field]);
    if (minutes === undefined)
      return msg`${{ cell: quote(cell) }} is not the length of a break. Write 0:30.`;
    stated.add(minutes);
  }
  const [minutes = 0, otherMinutes] = stated;
  return otherMinutes === undefined
    ? minutes
    : msg`The row gives two lengths of break: ${minutes} and ${plural(otherMinutes, { other: `${otherMinutes} minutes` })}.`;
}
