import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { StartupError } from '../config/index.ts';
import { CURES } from '../outage/index.ts';
import { cannotOpen } from './address.ts';
import { createLookUp, type LookUp } from './batch.ts';
import { connectSession, countFreeConnections } from './connect.ts';
import { watchForFailover } from './failover.ts';
import { createHealthCheck } from './health.ts';
import { migrate } from './migrate.ts';
import { createPool, inTransaction, WATCH_CONNECTION, type PoolOptions } from './pool.ts';
import { ConnectionAdapter } from './prisma-adapter.ts';
import { sqlOn, type Sql } from './sql.ts';

/** What the kit needs of a service's generated Prisma client. */
export interface PrismaLike {
  $disconnect(): Promise<void>;
}

/** Raw SQL and Prisma's models: an open transaction, or the database itself. */
export interface Queries<Prisma> extends Sql {
  prisma: Omit<Prisma, `$${string}`>;
}

/** Inside a transaction use only its argument: the embedded database has one connection. */
export interface Database<Prisma> extends Queries<Prisma> {
  transaction<Result>(work: (tx: Queries<Prisma>) => Promise<Result>): Promise<Result>;
  /**
   * `query` for a few rows by their key, on a hot path: concurrent calls are batched into one
   * round trip. Cast each parameter that is not text, as in `$1::uuid`.
   */
  lookUp: LookUp;
  /** @throws unless the server answers, takes writes and has room for them. */
  check(): Promise<void>;
  /** How many queries wait for a connection. */
  waiting(): number;
  /** A connection as the driver has it, for relaying a bulk process's statements. Release it. */
  connect(): Promise<pg.PoolClient>;
  close(): Promise<void>;
}

export interface DatabaseOptions<Prisma> extends PoolOptions {
  /** The folder of migrations, with a closing slash. */
  migrations: URL;
  createPrisma(adapter: PrismaPg): Prisma;
}

/** Before any setting is made, which a pooler in the wrong mode would pass to its other clients. */
async function checkPooler({ url, size, log }: PoolOptions): Promise<void> {
  const { client, pooled } = await connectSession(url);
  await client.end();
  if (pooled && (await countFreeConnections(url, size + 1)) <= size) {
    log.warn({ wanted: size + 1 }, CURES.database_connections);
  }
}

/** Connects and migrates. */
export async function openDatabase<Prisma extends PrismaLike>(
  options: DatabaseOptions<Prisma>,
): Promise<Database<Prisma>> {
  const { schema, log } = options;
  const watch = watchForFailover(log);
  const pool = createPool(options, watch);
  try {
    await checkPooler(options);
    await migrate(pool, schema, options.migrations);
  } catch (error) {
    await pool.end();
    if (error instanceof StartupError) throw error;
    throw new StartupError(cannotOpen(schema, error));
  }
  // The embedded database has room for one connection, and no failover.
  if (options.size > 1)
    watch.probeWith(createPool({ ...options, size: 1, name: WATCH_CONNECTION }, watch));
  const db = databaseOn(pool, options);
  return { ...db, close: async () => void (await Promise.all([db.close(), watch.close()])) };
}

/** @param follow Runs each task that follows a commit. */
export function databaseOn<Prisma extends PrismaLike>(
  pool: pg.Pool,
  options: DatabaseOptions<Prisma>,
  follow = (task: () => unknown): unknown => task(),
): Database<Prisma> {
  const { schema, log } = options;
  const prisma = options.createPrisma(new PrismaPg(pool, { schema }));

  async function runTask(task: () => unknown): Promise<void> {
    try {
      await follow(task);
    } catch (err) {
      log.warn({ err }, 'a task after a commit failed');
    }
  }

  // Made at a connection's first use of a model, so a transaction of raw SQL pays nothing for Prisma.
  const prismaByConnection = new WeakMap<pg.PoolClient, Prisma>();
  function prismaOn(client: pg.PoolClient): Prisma {
    const bound =
      prismaByConnection.get(client) ?? options.createPrisma(new ConnectionAdapter(client, schema));
    prismaByConnection.set(client, bound);
    return bound;
  }

  const sql = sqlOn(
    () => pool,
    (task) => void runTask(task),
  );
  return {
    ...sql,
    lookUp: createLookUp(sql),
    prisma,
    async transaction(work) {
      const tasks = new Set<() => unknown>();
      const result = await inTransaction(pool, (client) => {
        let ended = false;
        function connection(): pg.PoolClient {
          // By then it may be lent to another transaction.
          if (ended) throw new Error('This transaction has ended.');
          return client;
        }
        const { query, execute, afterCommit } = sqlOn(connection, (task) => void tasks.add(task));
        return work({
          query,
          execute,
          afterCommit,
          get prisma() {
            return prismaOn(connection());
          },
        }).finally(() => (ended = true));
      });
      if (tasks.size > 0) await Promise.all([...tasks].map(runTask));
      return result;
    },
    check: createHealthCheck(pool),
    waiting: () => pool.waitingCount,
    connect: () => pool.connect(),
    async close() {
      await prisma.$disconnect();
      await pool.end();
    },
  };
}
