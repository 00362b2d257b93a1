import { finished } from 'node:stream/promises';
import { setImmediate as breathe } from 'node:timers/promises';
import { msg } from '@muster/i18n/macro';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { markDamagedLines, rowNumberer } from './damaged-lines.ts';
import { decodeText } from './decode.ts';
import { FileError } from './file-error.ts';
import { isFilled, type Grid, type Row } from './grid.ts';
import { HEAD_ROWS, MAX_ROW_CHARACTERS, rowTooLong } from './limits.ts';

const SEPARATORS = [',', ';', '\t', '|'];
const CHUNK_BYTES = 64 * 1024;

const parserOptions = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  max_record_size: MAX_ROW_CHARACTERS,
});

export function unclosedQuote(row: number): FileError {
  return new FileError('file_unreadable', msg`A quotation mark in row ${row} is not closed.`, {
    row,
  });
}

async function* batches(bytes: Buffer, delimiter: string, width: number): AsyncGenerator<Row[]> {
  const parser = parse(parserOptions(delimiter));
  const rows: Row[] = [];
  const toRow = rowNumberer(0);
  parser.on('data', (cells: string[]) => rows.push(toRow(cells)));
  const outcome = finished(parser).catch((error: unknown) => error);

  // The parser is slow on each row that is not as wide as its first, which may be a short title.
  parser.write(`${delimiter.repeat(Math.max(width - 1, 0))}\n`);
  for (let at = 0; at < bytes.length && !parser.destroyed; at += CHUNK_BYTES) {
    parser.write(bytes.subarray(at, at + CHUNK_BYTES));
    await breathe();
    yield rows.splice(0).filter(isFilled);
  }
  parser.end();
  const error = await outcome;
  if (error instanceof CsvError) {
    const row = parser.info.records;
    throw error.code === 'CSV_MAX_RECORD_SIZE' ? rowTooLong(row) : unclosedQuote(row);
  }
  if (error instanceof Error) throw error;
  yield rows.filter(isFilled);
}

/** The text as each separator would split it, or as its `sep=` line says. */
export function textGrids(file: Buffer, namedEncoding?: string): Grid[] {
  const { text, encoding } = decodeText(file, namedEncoding);
  if (/^\s*<(?:\?xml|!doctype|html|table)/i.test(text.slice(0, 200))) {
    throw new FileError('file_unreadable', msg`This is a web page or XML. Save it as XLSX or CSV.`);
  }
  if ((text.slice(0, 2000).match(/[^\P{Cc}\0\t\r\n]/gu)?.length ?? 0) > 20) {
    throw new FileError('file_unreadable', msg`This is not a CSV, TSV or XLSX file.`);
  }
  const stated = /^"?sep=([^\r\n"\w])/i.exec(text)?.[1];
  // The `sep=` line and the end-of-file mark of DOS hold no data. Emptied, the line still counts.
  const rest = markDamagedLines(stated ? text.replace(/^.*/, '') : text);
  const bytes = Buffer.from(rest.endsWith('\x1A') ? rest.slice(0, -1) : rest);

  return (stated ? [stated] : SEPARATORS).map((delimiter) => ({
    format: delimiter === '\t' ? 'tsv' : 'csv',
    encoding,
    head: parseAtOnce(bytes.subarray(0, 4 * CHUNK_BYTES), {
      ...parserOptions(delimiter),
      skip_records_with_error: true,
      to: 4 * HEAD_ROWS,
    })
      .map(rowNumberer(1))
      .filter(isFilled)
      .slice(0, HEAD_ROWS),
    batches: (width) => batches(bytes, delimiter, width),
  }));
}
