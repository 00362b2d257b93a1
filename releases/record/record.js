import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { readCompany, startWith } from '../drive/company.js';
import { installMuster } from '../drive/muster.js';
import { compress, RELEASES } from '../recordings.js';
import { readSurface } from '../surface/read.js';
import { recordDatabase, recordDataFolder } from './stored-data.js';

const COMPANY = fileURLToPath(new URL('company.json', import.meta.url));

async function recordSurface(checkout, command, company) {
  const muster = await installMuster({ command });
  try {
    await startWith(muster, company);
    return JSON.stringify(await readSurface(checkout, muster, company));
  } finally {
    await muster.dispose();
  }
}

/** The built library with its own copy of jose, so that it runs with nothing installed. */
async function bundleTokenGuard(checkout) {
  const { outputFiles } = await build({
    absWorkingDir: checkout,
    entryPoints: ['packages/token-guard/dist/index.js'],
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
  });
  return outputFiles[0].text;
}

/** Runs the built release in `checkout`, and writes its recording. */
export async function record(checkout, commit) {
  const command = join(checkout, 'packages/cli/dist/main.js');
  const company = readCompany(COMPANY);
  const { backup, ...files } = {
    'surface.json': await recordSurface(checkout, command, company),
    'token-guard.mjs': await bundleTokenGuard(checkout),
    ...(await recordDatabase(command, company)),
    ...(await recordDataFolder(command, company)),
  };

  const folder = join(RELEASES, commit);
  await mkdir(folder);
  await copyFile(COMPANY, join(folder, 'company.json'));
  await writeFile(join(folder, 'backup.bin'), backup);
  for (const [name, content] of Object.entries(files)) {
    await writeFile(join(folder, `${name}.br`), compress(content));
  }
}
