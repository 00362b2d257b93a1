import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { cp, mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Extension, PGlite } from '@electric-sql/pglite';
import type { Config } from '../config.ts';
import { Failure } from '../failure.ts';
import { DATABASE_NAMES, type DatabaseName } from '../services.ts';
import { requireSpace } from './space.ts';

export interface EmbeddedDatabase {
  url: string;
  /** Rejects, with the cause, if the database stops by itself. */
  crashed: Promise<never>;
  close(): Promise<void>;
}

export const folderOf = (dataDir: string, name: string): string => join(dataDir, 'databases', name);

/** Undefined where the database is embedded. */
export function serverUrlOf(config: Config, name: DatabaseName): string | undefined {
  return name === 'identity' ? config.databaseUrl : config.attendanceDatabaseUrl;
}

export function embeddedDatabases(config: Config): DatabaseName[] {
  return DATABASE_NAMES.filter((name) => !serverUrlOf(config, name));
}

/** Leaves out an embedded database that no service has ever needed. */
export function existingDatabases(config: Config): DatabaseName[] {
  return DATABASE_NAMES.filter(
    (name) => serverUrlOf(config, name) ?? existsSync(folderOf(config.dataDir, name)),
  );
}

/**
 * Creates those that do not exist. Each is renamed into place when complete, so a first start
 * that is cut short leaves no half-made database.
 */
export async function createDatabases(dataDir: string, names: DatabaseName[]): Promise<void> {
  const [first, ...others] = names.filter((name) => !existsSync(folderOf(dataDir, name)));
  if (!first) return;

  const drafts = folderOf(dataDir, 'new');
  await rm(drafts, { recursive: true, force: true });
  await mkdir(drafts, { recursive: true, mode: 0o700 });
  await (await openEmbedded(join(drafts, first))).close();
  for (const name of others) await cp(join(drafts, first), join(drafts, name), { recursive: true });
  for (const name of [first, ...others]) await rename(join(drafts, name), folderOf(dataDir, name));
  await rm(drafts, { recursive: true });
}

/** @param onPanic Called when PostgreSQL gives up, as it does when it cannot write its log. */
export async function openEmbedded(folder: string, onPanic = (): void => {}): Promise<PGlite> {
  const { PGlite } = await import('@electric-sql/pglite');
  const watch: Extension = {
    name: 'watch',
    setup: async (_db, options) => ({ emscriptenOpts: { ...options, onAbort: onPanic } }),
  };
  return PGlite.create(folder, { extensions: { watch } }).catch(async () => {
    await requireSpace(existsSync(folder) ? folder : dirname(folder));
    throw new Failure(
      `The embedded database in ${folder} does not open. Move it away, and restore a backup.`,
    );
  });
}

/**
 * Copies the databases into a new folder, laid out like a data folder. They run in this thread,
 * so a synchronous copy shows all of them at one instant.
 */
export function snapshotDatabases(dataDir: string): string {
  const copy = mkdtempSync(join(dataDir, 'run', 'snapshot-'));
  try {
    cpSync(folderOf(dataDir, ''), folderOf(copy, ''), { recursive: true });
  } catch (error) {
    // Half a copy would keep the disk full.
    rmSync(copy, { recursive: true, force: true });
    throw error;
  }
  return copy;
}

/**
 * Serves one database to one connection at a time. PGlite checks no password, so it listens only
 * on a socket in the lock's private folder.
 */
export async function hostDatabase(
  dataDir: string,
  socketDir: string,
  name: DatabaseName,
): Promise<EmbeddedDatabase> {
  const { PGLiteSocketServer } = await import('@electric-sql/pglite-socket');
  const folder = folderOf(dataDir, name);
  const panic = new AbortController();
  const db = await openEmbedded(folder, () => panic.abort());
  panic.signal.addEventListener('abort', () => {
    // PGlite swallows the panic, and would loop for ever on the next statement.
    db.execProtocolRawStream = () => Promise.reject(new Error('The database has stopped.'));
  });

  const host = join(socketDir, name);
  await rm(host, { recursive: true, force: true });
  await mkdir(host);
  // Above 1, because a client that reconnects can arrive before its old connection is gone.
  const server = new PGLiteSocketServer({
    db,
    path: join(host, '.s.PGSQL.5432'),
    maxConnections: 8,
  });
  await server.start();

  async function untilCrash(): Promise<never> {
    await once(panic.signal, 'abort');
    await server.stop();
    await requireSpace(folder);
    throw new Failure(`The embedded database in ${folder} has stopped. Start Muster again.`);
  }

  return {
    crashed: untilCrash(),
    url: `postgres://postgres@localhost:5432/postgres?host=${encodeURIComponent(host)}&sslmode=disable`,
    async close() {
      if (panic.signal.aborted) return;
      await server.stop();
      await db.close();
    },
  };
}
