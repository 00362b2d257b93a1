// The embedded database has one connection. A bulk process takes turns on it with its service.
import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { callbackify } from 'node:util';
import pg from 'pg';
import type { Database } from '../database/index.ts';
import { types } from '../database/pool.ts';
import { corkSocket, nameOf } from '../database/sql.ts';
import type { ConnectionRelay, RawResult } from './protocol.ts';
import { ignore, type Call } from './rpc.ts';

const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** The service's end. */
export function relayConnection(db: Pick<Database<unknown>, 'connect'>): ConnectionRelay {
  let held: Promise<pg.PoolClient> | undefined;
  return {
    async query({ text, values, prepared }) {
      const client = await (held ??= db.connect());
      corkSocket(client);
      const name = prepared ? nameOf(text) : undefined;
      const config = { name, text, values, rowMode: 'array', types: AS_TEXT } as const;
      const { command, rowCount, fields, rows } = await client.query(config);
      return { command, rowCount, fields, rows };
    },
    async release(rollBack) {
      const releasing = held?.catch(() => undefined);
      held = undefined;
      const client = await releasing;
      let broken = false;
      if (rollBack) await client?.query('ROLLBACK').catch(() => (broken = true));
      client?.release(broken);
    },
  };
}

type Config = pg.QueryConfig & { rowMode?: 'array' };

function parseRows(result: RawResult, config: Config): object {
  const { fields } = result;
  const parsers = fields.map(({ dataTypeID }) =>
    (config.types ?? types).getTypeParser(dataTypeID, 'text'),
  );
  const rows = result.rows.map((row) => {
    const cells = row.map((text, index): unknown => (text === null ? null : parsers[index](text)));
    if (config.rowMode === 'array') return cells;
    return Object.fromEntries(fields.map(({ name }, index) => [name, cells[index]]));
  });
  return { ...result, rows };
}

/** The bulk process's end: a pool of one, whose client has what `pg.Pool` and Prisma use. */
export function relayedPool(call: Call<ConnectionRelay>): pg.Pool {
  class RelayedClient extends EventEmitter {
    /** As with a real client, destroying the stream gives the connection up. */
    connection = { stream: new PassThrough() };

    get _queryable(): boolean {
      return !this.connection.stream.destroyed;
    }
    connect(done: () => void): void {
      done();
    }
    end(done: () => void): void {
      done();
    }
    query(given: string | Config, values?: unknown[], done?: () => void): Promise<object> | void {
      const config = typeof given === 'string' ? { text: given } : given;
      const run = async (): Promise<object> => {
        if (!this._queryable) throw new Error('The connection is not queryable.');
        const { text, name } = config;
        const statement = { text, values: values ?? config.values, prepared: !!name };
        return parseRows(await call('query', statement), config);
      };
      return done ? callbackify(run)(done) : run();
    }
  }

  const Client = RelayedClient as unknown as pg.PoolConfig['Client'];
  return new pg.Pool({ Client, max: 1, idleTimeoutMillis: 0 }).on(
    'release',
    (_error, { connection }) => void call('release', connection.stream.destroyed).catch(ignore),
  );
}
