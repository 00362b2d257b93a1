import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { checkFileSize, FileError, type ReadOptions } from '@muster/tables/read';
import type { ReportProgress } from '@muster/tables/upload';
import type { Candidate, PeopleFile, Warn } from './candidate.ts';
import { looksLikeJson } from './keycloak-export.ts';
import { readKeycloak } from './read-keycloak.ts';
import { readSheet } from './read-sheet.ts';
import type { UploadedFile } from './upload.ts';

/** Entra ID lists the people of other organisations too, under a name that only looks like an address. */
function whyLeftOut({ email, isGuest, problem }: Candidate): Message | undefined {
  if (problem) return undefined;
  if (isGuest) return msg`Left out: this is a guest, and not one of the staff.`;
  return /#EXT#@/i.test(email ?? '')
    ? msg`Left out: this is an external account, whose address with #EXT# is no mailbox. To import them, give their real email.`
    : undefined;
}

/**
 * People from one file, or from the files of one Keycloak export.
 *
 * @throws {FileError} when a file as a whole cannot be read.
 */
export async function readPeople(
  files: UploadedFile[],
  options: ReadOptions,
  { warn, report }: { warn: Warn; report: ReportProgress },
): Promise<PeopleFile> {
  checkFileSize(files.reduce((sum, { bytes }) => sum + bytes.length, 0));
  let notes = 0;
  const note: Warn = (row, message) => {
    notes += 1;
    warn(row, message);
  };
  const [first, second] = files;
  const read = await (first && !second && !looksLikeJson(first.bytes)
    ? readSheet(first.bytes, options, { warn: note, report })
    : readKeycloak(files, options, { warn: note, report }));
  if (read.candidates.length + notes === 0)
    throw new FileError('file_empty', msg`The file lists nobody.`);

  const candidates = read.candidates.filter((candidate) => {
    const why = whyLeftOut(candidate);
    if (why) warn(candidate.row, why);
    return !why;
  });
  return { ...read, candidates };
}
