import pg from 'pg';
import { causeOf, Outage } from '../outage/index.ts';
import { SECOND } from '../time/index.ts';
import { addressOf } from './address.ts';

/** A hosted database may have to wake up for the first connection. */
export const FIRST_CONNECTION_WAIT = 10 * SECOND;
export const FURTHER_CONNECTION_WAIT = 2 * SECOND;

/** A full pooler accepts a connection, and then leaves its first statement waiting for minutes. */
export function firstStatement<Result>(
  client: pg.ClientBase,
  waitMs: number,
  statement: Promise<Result>,
): Promise<Result> {
  const giveUp = (): unknown =>
    (client as pg.Client).connection.stream.destroy(new Outage('database_connections'));
  let lastLook: NodeJS.Immediate | undefined;
  // After a blocked event loop, the answer may be there unread.
  const timer = setTimeout(() => (lastLook = setImmediate(giveUp)), waitMs);
  return statement.finally(() => {
    clearTimeout(timer);
    clearImmediate(lastLook);
  });
}

const backendOf = async (client: pg.Client): Promise<number | undefined> =>
  (await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows[0]?.pid;

interface Session {
  client: pg.Client;
  backend: number | undefined;
}

async function open(url: string, waitMs: number): Promise<Session> {
  const client = new pg.Client({
    ...addressOf(url),
    connectionTimeoutMillis: FIRST_CONNECTION_WAIT,
  });
  // The query under way fails too, and reports it.
  client.on('error', () => {});
  await client.connect();
  return { client, backend: await firstStatement(client, waitMs, backendOf(client)) };
}

/** Undefined where the server or its pooler has none left. */
const openFurther = (url: string): Promise<Session | undefined> =>
  open(url, FURTHER_CONNECTION_WAIT).catch((error: unknown) =>
    causeOf(error) === 'database_connections' ? undefined : Promise.reject(error),
  );

/** In session mode, a connection keeps its backend while another is in a transaction. */
async function keepsBackend(url: string, { client, backend }: Session): Promise<boolean> {
  const other = await openFurther(url);
  if (!other) return true;
  try {
    await other.client.query('BEGIN');
    return (await backendOf(other.client)) !== backend && (await backendOf(client)) === backend;
  } catch (error) {
    if (/statement pooling/.test(String(error))) return false;
    throw error;
  } finally {
    await other.client.end();
  }
}

/** One connection, on which settings and prepared statements last. */
export async function connectSession(url: string): Promise<{ client: pg.Client; pooled: boolean }> {
  const session = await open(url, FIRST_CONNECTION_WAIT);
  const { client, backend } = session;
  // A pooler makes up the process id that it announces.
  const pooled = (client as { processID?: number }).processID !== backend;
  try {
    if (pooled && !(await keepsBackend(url, session))) throw new Outage('pooler_mode');
  } catch (error) {
    await client.end();
    throw error;
  }
  return { client, pooled };
}

/** How many of `wanted` more connections are to be had. A pooler tells that in no other way. */
export async function countFreeConnections(url: string, wanted: number): Promise<number> {
  const sessions: Session[] = [];
  try {
    while (sessions.length < wanted) {
      const session = await openFurther(url);
      if (!session) break;
      sessions.push(session);
    }
    return sessions.length;
  } finally {
    await Promise.all(sessions.map(({ client }) => client.end()));
  }
}
