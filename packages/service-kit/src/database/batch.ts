import { setImmediate as nextTurn } from 'node:timers/promises';
import { sqlState } from './errors.ts';
import type { Sql } from './sql.ts';

const LARGEST_BATCH = 200;
/** A bad value, a broken constraint or a deadlock: nothing was stored, and one item may be to blame. */
const ROLLED_BACK = /^(22|23|40P01)/;

interface Call<Item, Result> {
  item: Item;
  resolve(result: Result | Promise<Result>): void;
  reject(error: unknown): void;
}

/**
 * Batches concurrent calls into one statement, and so one round trip and one commit. Each
 * is answered once its statement has finished, and none joins a statement that has begun.
 * @param runBatch Must not wait long for a lock. Gives undefined for an item that it left undone.
 * @param runOne Does such an item by itself, without blocking the next batch.
 */
export function batched<Item, Result>(
  runBatch: (items: Item[]) => Promise<(Result | undefined)[]>,
  runOne: (item: Item) => Promise<Result>,
): (item: Item) => Promise<Result> {
  const waiting: Call<Item, Result>[] = [];
  let running = false;

  async function settle(calls: Call<Item, Result>[]): Promise<void> {
    let results: (Result | undefined)[] = [];
    try {
      results = await runBatch(calls.map(({ item }) => item));
    } catch (error) {
      if (!ROLLED_BACK.test(sqlState(error) ?? '')) {
        return calls.forEach(({ reject }) => reject(error));
      }
    }
    calls.forEach(({ item, resolve }, index) => resolve(results[index] ?? runOne(item)));
  }

  async function drain(): Promise<void> {
    running = true;
    while (waiting.length > 0) {
      await nextTurn();
      await settle(waiting.splice(0, LARGEST_BATCH));
    }
    running = false;
  }

  return (item) =>
    new Promise((resolve, reject) => {
      waiting.push({ item, resolve, reject });
      if (!running) void drain();
    });
}

export type LookUp = <Row>(text: string, values: (string | Date | null)[]) => Promise<Row[]>;

export function createLookUp(sql: Sql): LookUp {
  const byText = new Map<string, (values: unknown[]) => Promise<object[]>>();

  function prepare(text: string): (values: unknown[]) => Promise<object[]> {
    const inner = text.replace(/\$(\d+)/g, (_, number) => `(batch.given->>${number - 1})`);
    // OFFSET 0 keeps it a look-up for each call, where the planner might choose to scan.
    const forEach = `SELECT batch.place::int AS "batchPlace", found.*
      FROM jsonb_array_elements($1::jsonb) WITH ORDINALITY batch (given, place),
        LATERAL (${inner} OFFSET 0) found`;
    return batched(
      async (calls: unknown[][]) => {
        const found = calls.map((): object[] => []);
        const rows = await sql.query<{ batchPlace: number }>(forEach, [JSON.stringify(calls)]);
        for (const { batchPlace, ...row } of rows) found[batchPlace - 1]?.push(row);
        return found;
      },
      (values) => sql.query<object>(text, values),
    );
  }

  return <Row>(text: string, values: unknown[]) => {
    const lookUp = byText.get(text) ?? prepare(text);
    byText.set(text, lookUp);
    return lookUp(values) as Promise<Row[]>;
  };
}
