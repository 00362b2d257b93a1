import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify/sync';
import { cellBatches, type Cell, type Table } from './table.ts';

const dialects = {
  /** RFC 4180, for programs. */
  standard: { bom: false, delimiter: ',', decimalMark: '.' },
  /** Without a byte order mark, Excel takes UTF-8 for the system's code page. */
  excel: { bom: true, delimiter: ',', decimalMark: '.' },
  'excel-de': { bom: true, delimiter: ';', decimalMark: ',' },
} as const;

export type CsvDialect = keyof typeof dialects;
export const csvDialects = Object.keys(dialects) as [CsvDialect, ...CsvDialect[]];

/** What a spreadsheet would run as a formula, full-width forms included. */
const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

export function writeCsv<Row>(table: Table<Row> & { dialect?: CsvDialect }): Readable {
  const { bom, delimiter, decimalMark } = dialects[table.dialect ?? 'standard'];

  const formatCell = (cell: Cell, index: number): string => {
    if (typeof cell === 'string') return FORMULA_START.test(cell) ? `'${cell}` : cell;
    if (typeof cell !== 'number') return String(cell ?? '');
    const decimals = table.columns[index]?.decimals;
    const digits = decimals === undefined ? String(cell) : cell.toFixed(decimals);
    return digits.replace(/^-(?=[0.]+$)/, '').replace('.', decimalMark);
  };

  const lines = (rows: Cell[][]): string =>
    stringify(
      rows.map((cells) => cells.map(formatCell)),
      // Opened under another locale's separator, an unquoted `a;=1+1` would split into a formula.
      { delimiter, record_delimiter: 'windows', quoted_match: /[\r\n]|[,;\t]\s*[=+\-@]/ },
    );

  async function* chunks(): AsyncGenerator<Buffer> {
    yield Buffer.from((bom ? '\uFEFF' : '') + lines([table.columns.map(({ header }) => header)]));
    for await (const batch of cellBatches(table)) yield Buffer.from(lines(batch));
  }
  return Readable.from(chunks(), { objectMode: false });
}
