import { msg, plural } from '@muster/i18n/macro';
import { FileError, quote } from './file-error.ts';
import { isFilled, type Grid, type Row } from './grid.ts';
import {
  HEAD_ROWS,
  MAX_COLUMNS,
  MAX_EXPANSION,
  MAX_ROW_CHARACTERS,
  MAX_ROWS,
  rowTooLong,
  tooManyRows,
} from './limits.ts';
import { formatGeneral } from './xlsx-numbers.ts';
import { damaged, openPackage, type XlsxPackage } from './xlsx-package.ts';
import { readWorkbook, unescapeCell, type Workbook } from './xlsx-workbook.ts';

const FEWEST_CHARACTERS = 1_000_000;
const MOST_CHARACTERS = 100_000_000;

type CountCharacters = (characters: number) => void;

/** A few bytes can repeat a long shared string, or skip hundreds of columns. */
function characterLimit(fileBytes: number): CountCharacters {
  const most = Math.min(Math.max(MAX_EXPANSION * fileBytes, FEWEST_CHARACTERS), MOST_CHARACTERS);
  let count = 0;
  return (characters) => {
    if ((count += characters) <= most) return;
    const message = msg`The cells hold more than ${plural(most, { other: '# characters' })}, the limit for a workbook of this size. Delete long text that is repeated, and columns that are not needed.`;
    throw new FileError('file_too_large', message);
  };
}

function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) {
    index = index * 26 + (reference.charCodeAt(at) & 31);
  }
  if (index === 0) throw damaged();
  return index - 1;
}

/** A formula counts as its last result. */
function cellText(
  stored: string,
  { t = 'n', s = '0' }: Record<string, string>,
  book: Workbook,
): string {
  if (stored === '') return '';
  if (t === 's') {
    const shared = book.strings[Number(stored)];
    if (shared === undefined) throw damaged();
    return shared;
  }
  if (t === 'b') return String(stored === '1');
  if (t !== 'n' || !Number.isFinite(Number(stored))) return unescapeCell(stored);
  return (book.formatters[Number(s)] ?? formatGeneral)(Number(stored));
}

async function* sheetRows(
  zip: XlsxPackage,
  book: Workbook,
  path: string,
  count: CountCharacters,
): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  let row: Row = { number: 0, cells: [] };
  let cell: Record<string, string> = {};
  let stored = '';
  let [column, characters, rowsSeen] = [-1, 0, 0];
  let [inValue, inPhonetic] = [false, false];

  const endCell = (): void => {
    const text = cellText(stored, cell, book);
    if (text === '') return;
    characters += text.length;
    if (column >= MAX_COLUMNS || characters > MAX_ROW_CHARACTERS) throw rowTooLong(row.number);
    count(text.length + Math.max(column - row.cells.length, 0));
    while (row.cells.length < column) row.cells.push('');
    row.cells[column] = text;
  };

  const chunks = zip.scan(path, {
    open(name, attributes) {
      if (name === 'row') {
        if (++rowsSeen > MAX_ROWS) throw tooManyRows();
        row = { number: Math.max(parseInt(attributes().r ?? '') || 0, row.number + 1), cells: [] };
        [column, characters] = [-1, 0];
      } else if (name === 'c') {
        cell = attributes();
        column = cell.r ? columnIndex(cell.r) : column + 1;
        stored = '';
      } else if (name === 'rPh') inPhonetic = true;
      inValue = name === 'v' || (name === 't' && !inPhonetic);
    },
    text(text) {
      if (inValue && (stored += text).length > MAX_ROW_CHARACTERS) throw rowTooLong(row.number);
    },
    close(name) {
      inValue = false;
      if (name === 'rPh') inPhonetic = false;
      else if (name === 'c') endCell();
      else if (name === 'row' && isFilled(row)) rows.push(row);
    },
  });
  try {
    while (!(await chunks.next()).done) yield rows.splice(0);
  } finally {
    await chunks.return(undefined);
  }
  yield rows;
}

async function headOf(batches: AsyncIterable<Row[]>): Promise<Row[]> {
  const head: Row[] = [];
  for await (const batch of batches) {
    if (head.push(...batch.slice(0, HEAD_ROWS - head.length)) === HEAD_ROWS) break;
  }
  return head;
}

/** The visible sheets, or the one that was asked for. */
export async function xlsxGrids(file: Buffer, wanted?: string): Promise<Grid[]> {
  const zip = await openPackage(file);
  const book = await readWorkbook(zip);
  const sheets = book.sheets.filter(({ name, hidden }) =>
    wanted === undefined ? !hidden : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  );
  if (wanted !== undefined && sheets.length === 0) {
    const choices = book.sheets.map(({ name }) => name);
    const message = msg`The workbook has no sheet ${{ sheet: quote(wanted) }}, only ${{ sheets: choices.map(quote).join(', ') }}.`;
    throw new FileError('sheet_unclear', message, { choices });
  }
  // Sheets that share a part would have it unpacked once each, past the cap on unpacked size.
  if (new Set(sheets.map(({ path }) => path.toLowerCase())).size < sheets.length) throw damaged();

  const grids: Grid[] = [];
  const countInHeads = characterLimit(file.length);
  for (const { name, path } of sheets) {
    const head = await headOf(sheetRows(zip, book, path, countInHeads));
    const batches = (): AsyncIterable<Row[]> =>
      sheetRows(zip, book, path, characterLimit(file.length));
    grids.push({ format: 'xlsx', sheet: name, head, batches });
  }
  return grids;
}
