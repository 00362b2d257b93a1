// A backup is written to `<file>.<process id>.part`, and renamed once it is complete.
import { rmSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { systemCode } from '../failure.ts';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** In a container every run has the same id. */
function isOtherProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** Removes what backups that were killed outright have left beside the file. */
export async function removeStaleDrafts(
  file: string,
  isBackup: (path: string) => Promise<boolean>,
): Promise<void> {
  for (const name of await readdir(dirname(file))) {
    const [, target, pid] = /^(.+)\.(\d{1,9})\.part$/.exec(name) ?? [];
    if (!pid || isOtherProcess(Number(pid))) continue;
    const path = join(dirname(file), name);
    if (target === basename(file) || (await isBackup(path))) await rm(path, { force: true });
  }
}

/** The file appears only if `write` succeeds. An error or a signal leaves nothing. */
export async function throughDraft(
  file: string,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const draft = `${file}.${process.pid}.part`;
  function interrupt(signal: NodeJS.Signals): void {
    rmSync(draft, { force: true });
    process.kill(process.pid, signal);
  }
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await write(draft);
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
