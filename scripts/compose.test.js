import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './workspace.js';

const read = (path) => readFileSync(join(root, path), 'utf8');

/** The file fixes these by its layout, or they have no use on one machine. */
const NOT_FOR_COMPOSE = [
  'MUSTER_ENV',
  'MUSTER_ROLE',
  'MUSTER_PORT',
  'MUSTER_HOST',
  'MUSTER_DRAIN_SECONDS',
  'MUSTER_DATA_DIR',
  'MUSTER_OLD_MASTER_KEY',
  'REDIS_SENTINELS',
  'REDIS_SENTINEL_PASSWORD',
  'MUSTER_REDIS_PREFIX',
];

test('every other setting in .env reaches the containers', () => {
  const settings = [...read('docs/settings.md').matchAll(/^\| `([A-Z_]+)`/gm)].map(
    ([, name]) => name,
  );
  const compose = read('docker-compose.yml');
  const absent = settings.filter((name) => !compose.includes(` ${name}: `));
  expect(absent).toEqual(NOT_FOR_COMPOSE);
});
