import { msg } from '@muster/i18n/macro';
import { FileError } from './file-error.ts';

export const MEGABYTE = 1024 * 1024;
export const MAX_FILE_BYTES = 50 * MEGABYTE;
/** A million punches unpack to about 200 MB. */
export const MAX_UNPACKED_BYTES = 400 * MEGABYTE;
/** Of a workbook, to its XML and to the text of its cells. Real ones stay below 40. */
export const MAX_EXPANSION = 100;
export const MAX_COLUMNS = 1000;
export const MAX_ROW_CHARACTERS = 100_000;
/** Empty ones included: twice a full sheet, which allows for a double-spaced file. */
export const MAX_ROWS = 2_097_152;
/** The header is among this many rows at the top that are not empty. */
export const HEAD_ROWS = 50;

export function checkFileSize(bytes: number): void {
  if (bytes === 0) throw new FileError('file_empty', msg`The file is empty.`);
  if (bytes > MAX_FILE_BYTES) {
    throw new FileError('file_too_large', msg`The file is larger than 50 MB. Split it.`);
  }
}

export function rowTooLong(row: number): FileError {
  return new FileError(
    'file_unreadable',
    msg`Row ${row} has more than 1,000 columns or 100,000 characters. Look for a quotation mark that is not closed.`,
    { row },
  );
}

export const tooManyRows = (): FileError =>
  new FileError('file_too_large', msg`The file has more than 2 million lines. Split it.`);
