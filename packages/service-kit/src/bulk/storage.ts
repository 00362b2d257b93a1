import { AsyncLocalStorage } from 'node:async_hooks';
import type pg from 'pg';
import { databaseOn } from '../database/database.ts';
import { watchForFailover } from '../database/failover.ts';
import { createPool } from '../database/pool.ts';
import type { BulkStorage } from '../runtime/index.ts';
import { StoreUnavailable, type Store } from '../store/index.ts';
import { relayedPool } from './connection-relay.ts';
import type { ServiceSide } from './protocol.ts';
import { ignore, type Call } from './rpc.ts';

/** The signal of the job on whose behalf code is running. */
export const jobSignal = new AsyncLocalStorage<AbortSignal | undefined>();

type Connected = (error: unknown, client?: pg.PoolClient) => void;

/** An aborted job gets no connection, and loses the one it has, with its statement and transaction. */
function heedJobSignal(pool: pg.Pool): void {
  const connect = pool.connect.bind(pool);

  function connectFor(signal: AbortSignal): Promise<pg.PoolClient> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      let held: pg.PoolClient | undefined;
      const abort = (): void => {
        held?.connection.stream.destroy();
        reject(signal.reason);
      };
      signal.addEventListener('abort', abort);
      connect().then((client) => {
        if (signal.aborted) return client.release();
        // The pool has one connection, so the next release is this one's.
        pool.once('release', () => signal.removeEventListener('abort', abort));
        resolve((held = client));
      }, reject);
    });
  }

  // `pool.query` connects with a callback.
  pool.connect = ((done?: Connected) => {
    const signal = jobSignal.getStore();
    const connecting = signal ? connectFor(signal) : connect();
    return done ? void connecting.then((client) => done(undefined, client), done) : connecting;
  }) as pg.Pool['connect'];
}

function relayedStore(call: Call<ServiceSide>): Store {
  const relay =
    (method: string) =>
    (...args: unknown[]): Promise<unknown> =>
      call('store', method, args).catch((error: Error) => {
        throw error.name === 'StoreUnavailable' ? new StoreUnavailable(error.message) : error;
      });
  // Nothing here follows changes, and the store is the service's to close.
  const own = { subscribe: async () => {}, close: async () => {}, then: undefined };
  return new Proxy(own, {
    get: (target, name: string): unknown => (name in own ? Reflect.get(target, name) : relay(name)),
  }) as unknown as Store;
}

/** One connection, which is the service's where that has only one, and the service's store. */
export function bulkStorageOver(call: Call<ServiceSide>): BulkStorage {
  return {
    store: relayedStore(call),
    async openDatabase(options) {
      // Dropping the connection is how work is stopped here, and no cause for a warning.
      const log = options.log.child({}, { level: 'silent' });
      const pool =
        options.size === 1
          ? relayedPool(call).on('error', ignore)
          : createPool({ ...options, log, size: 1, bulk: true }, watchForFailover(options.log));
      heedJobSignal(pool);
      // What follows a commit must happen even if the caller has left.
      const db = databaseOn(pool, options, (task) => jobSignal.run(undefined, task));
      // A batch would share one job's fate among several.
      return { ...db, lookUp: db.query };
    },
  };
}
