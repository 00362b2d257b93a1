import { msg } from '@muster/i18n/macro';
import { analyseGrownTables } from '@muster/service-kit/database';
import { ApiError } from '@muster/service-kit/http';
import { SECOND } from '@muster/service-kit/time';
import type { AttendanceRuntime } from '../runtime.ts';
import { applyChanges } from './copy.ts';
import { createFeed, type Change } from './feed.ts';

const MANY = 100;

export interface Directory {
  /** Resolves once the copy holds every change that the IdP had made when this was called. */
  sync(): Promise<void>;
  /** Hints that something has changed. */
  wake(): void;
}

/** Keeps the read-only copy of the IdP's directory. Replicas share one cursor. */
export function createDirectory(runtime: AttendanceRuntime): Directory {
  const { db, clock, settings, log } = runtime;
  const feed = createFeed(settings);

  /** False where another replica has moved the cursor meanwhile. */
  function advance(from: string | undefined, to: string, changes: Change[]): Promise<boolean> {
    return db.transaction(async (tx) => {
      const { directoryCursor } = tx.prisma;
      const data = { id: 1, cursor: to };
      const { count } = await (from === undefined
        ? directoryCursor.createMany({ data, skipDuplicates: true })
        : directoryCursor.updateMany({ data, where: { cursor: from } }));
      if (count > 0) await applyChanges(tx, changes);
      if (changes.length >= MANY) tx.afterCommit(() => analyseGrownTables(db));
      return count > 0;
    });
  }

  async function copyEveryone(from: string | undefined): Promise<void> {
    const { people, cursor } = await feed.everyone();
    const at = clock.now().toISOString();
    const listed = new Set(people.map(({ id }) => id));
    const known = await db.prisma.person.findMany({
      select: { id: true },
      where: { deletedAt: null },
    });
    await advance(from, cursor, [
      ...people.map((person) => ({ id: person.id, at, person })),
      ...known.filter(({ id }) => !listed.has(id)).map(({ id }) => ({ id, at })),
    ]);
  }

  async function catchUp(): Promise<void> {
    for (let copied = false; ;) {
      const row = await db.prisma.directoryCursor.findFirst();
      const page = row && (await feed.since(row.cursor));
      if (page && page.locale !== row.locale) {
        await db.prisma.directoryCursor.updateMany({ data: { locale: page.locale } });
      }
      if (!page) {
        if (copied) throw new Error('The identity provider refuses the cursor that it gave.');
        await copyEveryone(row?.cursor);
        copied = true;
      } else if (page.cursor === row.cursor) return;
      else if ((await advance(row.cursor, page.cursor, page.changes)) && !page.more) return;
    }
  }

  // A run under way may have asked too early, so callers share the one that follows it.
  let running: Promise<unknown> = Promise.resolve();
  let waiting: Promise<void> | undefined;
  function nextRun(): Promise<void> {
    if (!waiting) {
      waiting = running.then(() => {
        waiting = undefined;
        return catchUp();
      });
      running = waiting.catch(() => undefined);
    }
    return waiting;
  }

  const follower = runtime.every(2 * SECOND, 'follow the directory', nextRun);
  return {
    wake: () => follower.wake(),
    sync: () =>
      nextRun().catch((err: unknown) => {
        log.warn({ err }, 'cannot read the directory');
        const detail = msg`The identity provider's directory is out of reach. Try again shortly.`;
        throw new ApiError(503, 'directory_unavailable', detail, {
          headers: { 'Retry-After': '2' },
        });
      }),
  };
}
