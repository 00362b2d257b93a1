// PGlite's initdb takes many seconds, so it runs once for each version, and tests copy its result.
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PGlite } from '@electric-sql/pglite';

const MODULES = fileURLToPath(new URL('../../../node_modules', import.meta.url));

async function createTemplate(template: string): Promise<void> {
  await mkdir(join(template, '..'), { recursive: true });
  const draft = await mkdtemp(`${template}-`);
  const lite = await PGlite.create(join(draft, 'folder'));
  const dump = await lite.dumpDataDir('none');
  await lite.close();
  await writeFile(join(draft, 'dump.tar'), Buffer.from(await dump.arrayBuffer()));
  // The rename fails where another process was quicker.
  await rename(draft, template).catch(() => rm(draft, { recursive: true }));
}

/** The folder of the template, which is made if it is missing. */
async function ensureTemplate(): Promise<string> {
  const manifest = await readFile(join(MODULES, '@electric-sql/pglite/package.json'), 'utf8');
  const template = join(MODULES, '.cache/muster', `pglite-${JSON.parse(manifest).version}`);
  if (!existsSync(template)) await createTemplate(template);
  return template;
}

/** @public Vitest calls it before its workers start, each of which would make a template. */
export async function setup(): Promise<void> {
  await ensureTemplate();
}

/** An empty PGlite in memory. */
export async function openEmptyPglite(): Promise<PGlite> {
  const dump = await readFile(join(await ensureTemplate(), 'dump.tar'));
  return PGlite.create({ loadDataDir: new Blob([dump]) });
}

/** Gives a data folder the empty databases that a first `muster start` would create. */
export async function copyEmptyDatabases(dataDir: string): Promise<void> {
  const source = join(await ensureTemplate(), 'folder');
  await mkdir(join(dataDir, 'databases'), { recursive: true, mode: 0o700 });
  for (const name of ['identity', 'attendance']) {
    await cp(source, join(dataDir, 'databases', name), { recursive: true });
  }
}
