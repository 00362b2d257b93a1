import pg from 'pg';
import type { Log } from '../log/index.ts';
import { SECOND } from '../time/index.ts';
import { addressOf } from './address.ts';
import { FIRST_CONNECTION_WAIT, firstStatement, FURTHER_CONNECTION_WAIT } from './connect.ts';
import { requirePrimary, type FailoverWatch } from './failover.ts';
import { ShrinkingPool } from './shrinking-pool.ts';
import { corkSocket, type Sql } from './sql.ts';

export interface PoolOptions {
  url: string;
  schema: string;
  size: number;
  log: Log;
  /** For a bulk process, whose work has a time limit of its own and may be abandoned. */
  bulk?: boolean;
  /** What `pg_stat_activity` calls its connections. */
  name?: string;
}

/** What a running service's connections are called in `pg_stat_activity`. */
export const SERVICE_CONNECTION = 'muster';
/** Each process has one of these, so they can be counted. */
export const WATCH_CONNECTION = 'muster watch';
/** How many a process's bulk work opens, on top of its pool. */
export const BULK_CONNECTIONS = 2;

/** How long work waits for a free connection. */
const CONNECTION_WAIT = 30 * SECOND;

// When a replica's machine is gone, the server must not hold its locks for the hours of TCP's defaults.
const GIVE_UP_ON_SILENCE = `SET idle_in_transaction_session_timeout TO '20s';
  SET tcp_keepalives_idle TO 10; SET tcp_keepalives_interval TO 5; SET tcp_keepalives_count TO 3`;

// Hanging up then cancels a statement, which takes no second connection and works after a crash.
const CANCEL_ON_DISCONNECT = "SET client_connection_check_interval TO '100ms'";

// Reads these as Prisma does, so that a column has one type in raw SQL and in a model.
export const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, BigInt);
types.setTypeParser(pg.types.builtins.DATE, (text: string) => new Date(text));

export function createPool(
  { url, schema, size, log, bulk, name = SERVICE_CONNECTION }: PoolOptions,
  watch?: FailoverWatch,
): pg.Pool {
  const pool: pg.Pool = new ShrinkingPool(log, {
    ...addressOf(url),
    application_name: bulk ? `${name} bulk` : name,
    max: size,
    types,
    // Statements that are sent without waiting for each other travel together, and run in order.
    pipeline: true,
    idleTimeoutMillis: 0,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10 * SECOND,
    connectionTimeoutMillis: bulk ? 0 : CONNECTION_WAIT,
    // oxlint-disable-next-line typescript/no-misused-promises -- pg awaits it; its types lag.
    async onConnect(client) {
      // A connection that breaks while it is lent out must fail its query, not the process.
      client.on('error', (err) => log.warn({ err }, 'lost a database connection'));
      watch?.add(client);
      // Prisma sends instants in UTC without saying so. PGlite keeps one session across
      // connections, and with it the statements that the last one prepared. No query here runs
      // long enough to repay compiling it.
      const setUp = client.query(
        `SET TIME ZONE 'UTC'; SET search_path TO ${pg.escapeIdentifier(schema)}; SET jit = off;
         DEALLOCATE ALL`,
      );
      const waitMs = pool.totalCount > 1 ? FURTHER_CONNECTION_WAIT : FIRST_CONNECTION_WAIT;
      await firstStatement(client, waitMs, setUp);
      if (size > 1 || bulk) await client.query(GIVE_UP_ON_SILENCE);
      // A server on Windows refuses it, and finishes the statement first.
      if (bulk) await client.query(CANCEL_ON_DISCONNECT).catch(() => {});
      await requirePrimary(client);
    },
  });
  // The connection's own listener has logged it, and the pool replaces the connection.
  pool.on('error', () => {});
  return pool;
}

/** The server ends a transaction that pauses for 20 seconds, unless it has called this. */
export async function allowPauses(tx: Sql): Promise<void> {
  await tx.execute('SET LOCAL idle_in_transaction_session_timeout TO 0');
}

/** Runs `work` between BEGIN and COMMIT on one connection. */
export async function inTransaction<Result>(
  pool: pg.Pool,
  work: (client: pg.PoolClient) => Promise<Result>,
): Promise<Result> {
  const client = await pool.connect();
  let broken = false;
  try {
    corkSocket(client);
    const begun = client.query('BEGIN');
    // It fails only with the connection, and then so does every statement behind it.
    begun.catch(() => {});
    const result = await work(client);
    await begun;
    const { command } = await client.query('COMMIT');
    if (command !== 'COMMIT') throw new Error('A statement failed, so nothing was committed.');
    return result;
  } catch (error) {
    await client.query('ROLLBACK').catch(() => (broken = true));
    throw error;
  } finally {
    client.release(broken);
  }
}
