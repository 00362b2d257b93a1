import { StartupError } from '@muster/service-kit/config';
import { causeOf, CURES } from '@muster/service-kit/outage';

/** Ends a command with its message and no stack trace. The message says what to do next. */
export class Failure extends Error {}

/** The `code` of an error from the operating system, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (systemCode(error) === 'ENOSPC') return 'The disk is full. Free some space, and try again.';
  if (causeOf(error) === 'database_disk_full') return CURES.database_disk_full;
  const expected = error instanceof Failure || error instanceof StartupError || 'syscall' in error;
  return expected ? error.message : (error.stack ?? error.message);
}

const FILE_REASONS: Record<string, string> = {
  ENOENT: 'There is no such file or folder.',
  EISDIR: 'This is a folder, not a file.',
  EACCES: 'You have no permission for this file.',
  ENOSPC: 'The disk is full.',
};

/** Words the usual errors of the file system, and leaves any other as it is. */
export function explainFileError(file: string, error: unknown): unknown {
  const reason = FILE_REASONS[systemCode(error) ?? ''];
  return reason ? new Failure(`${file}: ${reason}`) : error;
}
