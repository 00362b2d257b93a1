import { execFile } from 'node:child_process';
import { appendFile, mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);

/** A small file system of its own, in memory. Mounting it needs root. */
export async function mountDisk(folder, megabytes) {
  await mkdir(folder);
  await run('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m,mode=755`, 'tmpfs', folder]);
  const filler = join(folder, 'filler');
  return {
    folder,
    async fill() {
      const block = Buffer.alloc(8 * 2 ** 20);
      try {
        for (let written = 0; written <= megabytes; written += 8) await appendFile(filler, block);
      } catch (error) {
        if (error.code === 'ENOSPC') return;
      }
      throw new Error(`${folder} did not fill up.`);
    },
    free: () => rm(filler),
    unmount: () => run('umount', ['--lazy', folder]),
  };
}
