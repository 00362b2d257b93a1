import { checkFileSize, FileError, type ReadOptions } from '@muster/tables/read';
import type { ReportProgress } from '@muster/tables/upload';
import type { PeopleFile, Warn } from './candidate.ts';
import { looksLikeJson, readKeycloak } from './read-keycloak.ts';
import { readSheet } from './read-sheet.ts';

/** @throws {FileError} when the file as a whole cannot be read. */
export async function readPeople(
  file: Buffer,
  options: ReadOptions,
  listeners: { warn: Warn; report: ReportProgress },
): Promise<PeopleFile> {
  checkFileSize(file.length);
  const read = await (looksLikeJson(file) ? readKeycloak : readSheet)(file, options, listeners);
  if (read.candidates.length === 0) throw new FileError('file_empty', 'The file lists nobody.');
  return read;
}
