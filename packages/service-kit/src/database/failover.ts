import type pg from 'pg';
import type { Log } from '../log/index.ts';
import { SECOND } from '../time/index.ts';

const READ_ONLY = '25006';
/** PostgreSQL reports a change of these to every session, with its next answer. */
const READ_ONLY_SETTINGS = ['default_transaction_read_only', 'in_hot_standby'];
/** Counted in ticks of a second, so that a blocked event loop is not taken for a silent server. */
const MOST_SILENT_TICKS = 10;

/** A standby would not only refuse writes: it would answer from before the latest revocation. */
export async function requirePrimary(client: pg.Pool | pg.ClientBase): Promise<void> {
  const { rows } = await client.query("SELECT current_setting('transaction_read_only') AS value");
  if (rows[0]?.value === 'off') return;
  throw Object.assign(new Error('the server is read-only, so it is not the primary'), {
    code: READ_ONLY,
  });
}

export interface FailoverWatch {
  /** Watches a new connection. */
  add(client: pg.ClientBase): void;
  /** Asks each second through a pool of one, which is free even when every other query hangs. */
  probeWith(probe: pg.Pool): void;
  close(): Promise<void>;
}

/**
 * A failover may close no socket: the old primary lives on read-only, or its machine is just gone.
 * Then every connection is dropped, and the next ones go to wherever the address now leads.
 */
export function watchForFailover(log: Log): FailoverWatch {
  const connections = new Set<pg.Connection>();
  let stop = async (): Promise<void> => {};

  function dropAll(reason: string): void {
    for (const { stream } of connections) {
      stream.destroy(Object.assign(new Error(reason), { code: 'ECONNRESET' }));
    }
    if (connections.size > 0) log.warn({ reason }, 'dropped every database connection');
    connections.clear();
  }

  return {
    add(client) {
      const { connection } = client as pg.Client;
      connections.add(connection);
      connection.on('end', () => connections.delete(connection));
      connection.on('parameterStatus', ({ parameterName, parameterValue }) => {
        if (READ_ONLY_SETTINGS.includes(parameterName) && parameterValue === 'on') {
          dropAll('The database has turned read-only.');
        }
      });
    },
    probeWith(probe) {
      let silentTicks: number | undefined;
      const answered = (): void => (silentTicks = undefined);
      const timer = setInterval(() => {
        if (silentTicks === undefined) {
          silentTicks = 0;
          probe.query('SELECT 1').then(answered, answered);
        } else if (++silentTicks % MOST_SILENT_TICKS === 0) {
          dropAll('The database has gone silent.');
        }
      }, SECOND).unref();
      stop = () => probe.end().finally(() => clearInterval(timer));
    },
    close: () => stop(),
  };
}
