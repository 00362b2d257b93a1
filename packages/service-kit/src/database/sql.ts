import type pg from 'pg';
import { sqlState } from './errors.ts';

/**
 * Raw SQL with `$1` parameters, inside or outside a transaction. `bigint` columns arrive as BigInt
 * and `date` columns as midnight UTC. Pass JSON as a string, and cast `numeric` results.
 */
export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
  /** Gives the number of rows that the statement touched. */
  execute(text: string, values?: unknown[]): Promise<number>;
  /** Runs once the work is durable. A failure is logged, and undoes nothing. */
  afterCommit(task: () => unknown): void;
}

const MOST_PREPARED = 500;
const statementNames = new Map<string, string>();

export function nameOf(text: string): string | undefined {
  if (!statementNames.has(text) && statementNames.size < MOST_PREPARED) {
    statementNames.set(text, `muster_${statementNames.size}`);
  }
  return statementNames.get(text);
}

/** Statements that are sent in the same tick go out in one write. */
export function corkSocket({ connection: { stream } }: pg.PoolClient): void {
  if (stream.writableCorked) return;
  stream.cork();
  queueMicrotask(() => stream.uncork());
}

/** What each statement says that follows the one at fault. */
const ALREADY_FAILED = '25P02';

/**
 * `Promise.all` for steps of a transaction. Raw statements go first, in one round trip and in the
 * order given. It fails only when all have ended, so that none runs after the rollback.
 */
export async function pipelined<Steps extends readonly unknown[] | []>(
  steps: Steps,
): Promise<{ -readonly [Index in keyof Steps]: Awaited<Steps[Index]> }> {
  try {
    return await Promise.all(steps);
  } catch (first) {
    for (const step of await Promise.allSettled(steps)) {
      if (step.status === 'rejected' && sqlState(step.reason) !== ALREADY_FAILED) throw step.reason;
    }
    throw first;
  }
}

/** Statements are prepared once a connection, which saves parsing and planning on hot paths. */
export function sqlOn(
  connection: () => pg.Pool | pg.PoolClient,
  afterCommit: Sql['afterCommit'],
): Sql {
  function run(text: string, values: unknown[] = []): Promise<pg.QueryResult> {
    const client = connection();
    if ('release' in client) corkSocket(client);
    return client.query({ name: nameOf(text), text, values });
  }
  return {
    query: async (text, values) => (await run(text, values)).rows,
    execute: async (text, values) => (await run(text, values)).rowCount ?? 0,
    afterCommit,
  };
}
