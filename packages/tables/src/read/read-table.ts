import type { Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { cleanCell, isGarbled, isSpreadsheetError } from './clean.ts';
import { columnCheck } from './column-questions.ts';
import { FileError } from './file-error.ts';
import { findTable, type FoundTable } from './find-table.ts';
import { usualWidth, type Grid, type Row } from './grid.ts';
import type { Layout } from './header.ts';
import { checkFileSize } from './limits.ts';
import type { ReadOptions } from './options.ts';
import type { Source } from './source.ts';
import { textGrids, unclosedQuote } from './text-grids.ts';
import { xlsxGrids } from './xlsx-grids.ts';

export interface TableRecord<Field extends string> {
  row: number;
  /** Cleaned text. An empty cell is absent. */
  values: Partial<Record<Field, string>>;
  /** Why the values cannot be trusted. */
  problem?: Message;
}

export interface Table<Field extends string> {
  source: Source;
  /** The rows below the header. Other work gets its turn between batches. */
  batches: () => AsyncGenerator<TableRecord<Field>[]>;
}

const OTHER_FORMATS: [hex: string, advice: Message][] = [
  ['d0cf11e0', msg`This is an old XLS workbook, or one with a password. Save it as plain XLSX.`],
  ['25504446', msg`This is a PDF. Export the table as XLSX or CSV.`],
  ['1f8b', msg`This file is compressed. Unpack it first.`],
];

/** The content decides, since a file's name often does not match it. */
function gridsOf(file: Buffer, { encoding, sheet }: ReadOptions): Grid[] | Promise<Grid[]> {
  const start = file.toString('hex', 0, 4);
  if (start === '504b0304') return xlsxGrids(file, sheet);
  const other = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
  if (other) throw new FileError('file_unreadable', other[1]);
  return textGrids(file, encoding);
}

const TOTAL_OR_FENCE =
  /^\s*(?:```\w*|(?:grand )?total(?:es| general)?|sum(?:me)?|gesamt(?:summe)?|anzahl|jumlah(?: total)?):?(?: \d.*)?\s*$/i;
const ADDRESS_OR_DATE = /@|\d[./-]\w{1,3}[./-]\d/;

/** A sum below the table, or the fence around pasted text. "Sum" is also a family name. */
const isTotalOrFence = ({ cells }: Row): boolean =>
  TOTAL_OR_FENCE.test(cells.find(Boolean) ?? '') &&
  !cells.some((cell) => ADDRESS_OR_DATE.test(cell));

async function* records<Field extends string>(
  table: FoundTable<Field>,
  layout: Layout<Field>,
): AsyncGenerator<TableRecord<Field>[]> {
  const { grid, header, fields, firstRow } = table;
  const { limit, lenient } = layout;
  const isBelowHeader = ({ number }: Row): boolean => number >= firstRow;
  const repeatsHeader = ({ cells }: Row): boolean =>
    header?.cells.every((cell, index) => cell === cells[index]) ?? false;
  const body = grid.head.filter((row) => isBelowHeader(row) && !row.damage);
  const width = usualWidth(body);
  // Some programs end each row, but not the header, with a separator.
  const isPadded = body.length > 1 && body.every(({ cells }) => cells.length > fields.length);
  const isSplit = grid.format !== 'xlsx';
  const isRecord = (row: Row): boolean =>
    isBelowHeader(row) && !repeatsHeader(row) && !isTotalOrFence(row);
  const checkColumns = columnCheck(table, layout, body.filter(isRecord));

  const toRecord = ({ number: row, cells, damage }: Row): TableRecord<Field> => {
    if (damage) return { row, values: {}, problem: damage };
    const record: TableRecord<Field> = { row, values: {} };
    cells.forEach((cell, index) => {
      // A stray quotation mark swallows the rows up to the next one.
      if (isSplit && cell.startsWith('"') && /[\r\n]/.test(cell)) throw unclosedQuote(row);
      const field = fields[index];
      const value = field ? cleanCell(cell) : '';
      if (!field || !value) return;
      record.values[field] = value;
      if (lenient?.includes(field)) return;
      if (isSpreadsheetError(value))
        record.problem = msg`Column ${{ column: index + 1 }} holds the spreadsheet error ${{ error: value }}.`;
      if (isGarbled(value)) {
        record.problem = msg`Column ${{ column: index + 1 }} has garbled letters. Mend them, or name the file's encoding.`;
      }
    });
    const surplus = isSplit && header ? cells.slice(fields.length) : [];
    if (
      surplus.some((cell) => cell.trim()) ||
      (surplus.length > 0 && !(isPadded && cells.length <= width))
    ) {
      const [given, expected] = [cells.length, fields.length];
      record.problem = msg`The row has ${plural(given, { other: `${given} values` })}, but the header has ${expected}. Put a value that holds the separator in quotation marks.`;
    }
    // Values that have shifted say nothing about their columns.
    if (!record.problem) checkColumns({ number: row, cells });
    return record;
  };

  let count = 0;
  for await (const batch of grid.batches(width)) {
    const rows = batch.filter(isRecord);
    if ((count += rows.length) > limit.rows) throw new FileError('file_too_large', limit.refusal);
    yield rows.map(toRecord);
  }
}

/**
 * Finds the table in a CSV, TSV or XLSX file.
 *
 * @throws {FileError} here or between batches, when the file cannot be read or is ambiguous.
 */
export async function readTable<Field extends string>(
  file: Buffer,
  layout: Layout<Field>,
  options: ReadOptions = {},
): Promise<Table<Field>> {
  checkFileSize(file.length);
  const found = findTable(await gridsOf(file, options), layout, options);
  return { source: found.source, batches: () => records(found, layout) };
}
