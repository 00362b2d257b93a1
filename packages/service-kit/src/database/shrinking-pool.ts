import pg from 'pg';
import type { Log } from '../log/index.ts';
import { causeOf, CURES } from '../outage/index.ts';
import { MINUTE } from '../time/index.ts';

type Callback = Parameters<pg.Pool['connect']>[0];

/**
 * When the server or its pooler gives no further connection, work waits for one that the pool
 * already has, instead of failing. After a minute the pool may grow again.
 */
export class ShrinkingPool extends pg.Pool {
  readonly #size: number;
  readonly #log: Log;
  #regrowth: NodeJS.Timeout | undefined;

  constructor(log: Log, config: pg.PoolConfig & { max: number }) {
    super(config);
    this.#size = config.max;
    this.#log = log;
  }

  #shrink(): void {
    this.options.max = Math.min(this.options.max, this.totalCount);
    if (this.#regrowth) return;
    this.#log.warn({ wanted: this.#size }, CURES.database_connections);
    this.#regrowth = setTimeout(() => {
      this.options.max = this.#size;
      this.#regrowth = undefined;
    }, MINUTE).unref();
  }

  #acquire(callback: Callback): void {
    super.connect((error, client, release) => {
      if (!error || this.totalCount === 0 || causeOf(error) !== 'database_connections') {
        return callback(error, client, release);
      }
      this.#shrink();
      this.#acquire(callback);
    });
  }

  override connect(): Promise<pg.PoolClient>;
  override connect(callback: Callback): void;
  override connect(callback?: Callback): Promise<pg.PoolClient> | void {
    if (callback) return this.#acquire(callback);
    return new Promise((resolve, reject) =>
      this.#acquire((error, client) => (client ? resolve(client) : reject(error))),
    );
  }
}
