import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Failure } from '../failure.ts';
import { readFileUpTo } from '../read-file.ts';
import { MAX_MEGABYTES } from './send-file.ts';

const FROM_KEYCLOAK = /-(?:realm|users-\d+)\.json$/i;

async function expand(path: string): Promise<string[]> {
  const names = await readdir(path).catch(() => []);
  const exported = names.filter((name) => FROM_KEYCLOAK.test(name));
  return exported.length > 0 ? exported.map((name) => join(path, name)) : [path];
}

/** The files that are named. A folder stands for those that Keycloak exported into it. */
export async function readPeopleFiles(paths: string[]): Promise<File[]> {
  const files: File[] = [];
  let bytes = 0;
  for (const path of new Set((await Promise.all(paths.map(expand))).flat())) {
    const file = new File([await readFileUpTo(path, MAX_MEGABYTES)], basename(path));
    if ((bytes += file.size) > MAX_MEGABYTES * 1024 * 1024) {
      throw new Failure(
        `Together the files are larger than ${MAX_MEGABYTES} MB. Name some at a time.`,
      );
    }
    files.push(file);
  }
  return files;
}
