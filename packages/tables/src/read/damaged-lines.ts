// A damaged line is replaced by a mark before the parser sees it, so that it spoils no other.
import { msg } from '@muster/i18n/macro';
import type { Row } from './grid.ts';
import { MAX_ROW_CHARACTERS, MAX_ROWS, rowTooLong, tooManyRows } from './limits.ts';

/** Marks begin with a noncharacter, which no text holds. */
const ZEROS = '\uFFFFzeros';
const ZEROS_BEFORE = '\uFFFFbefore';
const TOO_LONG = '\uFFFFlong';

const DAMAGE = new Map([
  [
    ZEROS,
    msg`The row is damaged: zero bytes stand in place of its text, and maybe of further rows.`,
  ],
  [
    ZEROS_BEFORE,
    msg`The file is damaged just before this row: zero bytes stand in place of any rows that were there.`,
  ],
  [TOO_LONG, msg`The row is damaged: it has more than 100,000 characters.`],
]);

/** A few zeros beside a value are padding. A block of them, or any inside a value, is not. */
const LOST_TEXT = /^\0{16}|\0{128}|[^\s\0,;|"]\0+[^\s\0,;|"]/;

const separatorsIn = (line: string): string => line.replace(/[^\t,;|"]/g, '');

function markFor(line: string, lastIntact: string): string | undefined {
  if (!line.includes('\0') || !LOST_TEXT.test(line)) {
    return line.length > MAX_ROW_CHARACTERS ? TOO_LONG : undefined;
  }
  // After a power cut, a device appends its next row straight to the block that it never wrote.
  const rest = line.replace(/^\0+/, '');
  const isWhole =
    rest.length <= MAX_ROW_CHARACTERS &&
    rest.trim() &&
    !rest.includes('\0') &&
    separatorsIn(rest) === separatorsIn(lastIntact);
  return isWhole ? `${ZEROS_BEFORE}\n${rest}` : ZEROS;
}

/** Also refuses a file past the limits, before the parser spends time on it. */
export function markDamagedLines(text: string): string {
  let length = text.length;
  while (text[length - 1] === '\0') length--;

  const lineEnd = /\r{0,2}\n|\r|$/g;
  const pieces: string[] = [];
  let [copied, lastIntact] = [0, ''];
  for (let row = 1, start = 0; start < length; row++, start = lineEnd.lastIndex) {
    if (row > MAX_ROWS) throw tooManyRows();
    const line = text.slice(start, Math.min(lineEnd.exec(text)?.index ?? length, length));
    const mark = markFor(line, lastIntact);
    if (mark === TOO_LONG && !lastIntact) throw rowTooLong(row);
    if (mark) {
      pieces.push(text.slice(copied, start), mark);
      copied = start + line.length;
    } else if (line) lastIntact = line;
  }
  return pieces.join('') + text.slice(copied, length);
}

/** Numbers parsed lines from `first` on, and turns the marks among them into damaged rows. */
export function rowNumberer(first: number): (cells: string[]) => Row {
  let next = first;
  return (cells) => {
    const damage = cells.length === 1 ? DAMAGE.get(cells[0] ?? '') : undefined;
    const number = cells[0] === ZEROS_BEFORE ? next : next++;
    return damage ? { number, cells: [], damage } : { number, cells };
  };
}
