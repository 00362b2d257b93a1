import { connectSession, countFreeConnections } from '@muster/service-kit/database';
import { BULK_CONNECTIONS, WATCH_CONNECTION } from '@muster/service-kit/database';
import type { Config } from '../config.ts';
import { serverUrlOf } from '../data-folder/databases.ts';
import { Failure } from '../failure.ts';
import type { DatabaseName } from '../services.ts';

interface Usage {
  /** Running services and workers. */
  processes: number;
  held: number;
  /** By the limits of the server, the database and the role, without this connection. */
  free: number;
}

const USAGE = `
  WITH others AS (
    SELECT * FROM pg_stat_activity WHERE datid IS NOT NULL AND usesysid IS NOT NULL AND pid <> pg_backend_pid()),
  ours AS (SELECT * FROM others WHERE datname = current_database() AND usename = current_user)
  SELECT
    (SELECT count(*) FROM ours WHERE application_name = $1)::int AS processes,
    (SELECT count(*) FROM ours WHERE application_name LIKE 'muster%')::int AS held,
    least(
      current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int
        - (SELECT count(*) FROM others),
      (SELECT nullif(datconnlimit, -1) FROM pg_database WHERE datname = current_database())
        - (SELECT count(*) FROM others WHERE datname = current_database()),
      (SELECT nullif(rolconnlimit, -1) FROM pg_roles WHERE rolname = current_user)
        - (SELECT count(*) FROM others WHERE usename = current_user))::int AS free`;

async function checkServer(url: string, services: number, pool: number): Promise<string> {
  const { client, pooled } = await connectSession(url).catch(() => {
    throw new Failure('They cannot be counted until the database opens.');
  });
  const { rows } = await client.query<Usage>(USAGE, [WATCH_CONNECTION]).finally(() => client.end());
  const { processes, held, free } = rows[0] as Usage;
  const needed = Math.max(processes, services) * (pool + 1 + BULK_CONNECTIONS);
  const possible = held + (pooled ? await countFreeConnections(url, needed - held) : free);
  const place = pooled ? 'the pooler' : 'the server';
  if (possible >= needed) return `Muster may need ${needed}, and ${place} has room.`;
  const limit = pooled ? "PgBouncer's default_pool_size" : "the server's or the role's limit";
  throw new Failure(
    `Muster may need ${needed}, and ${place} has room for ${possible}. Lower MUSTER_DATABASE_POOL from ${pool}, or raise ${limit}.`,
  );
}

/** Whether every process could fill its pool at once. */
export async function checkConnections(config: Config, names: DatabaseName[]): Promise<string> {
  const urls = names.flatMap((name) => serverUrlOf(config, name) ?? []);
  const findings = new Set<string>();
  for (const url of new Set(urls)) {
    const services = urls.filter((each) => each === url).length;
    findings.add(await checkServer(url, services, config.databasePool));
  }
  return [...findings].join(' ') || 'One to each embedded database.';
}
