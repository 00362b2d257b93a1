import { MINUTE } from '@muster/service-kit/time';
import type { Runtime } from '../../runtime.ts';
import type { App } from './app.ts';

/** Gives a function that notes a secret's use, once a minute at most. No request waits for it. */
export function recordSecretUses({
  db,
  clock,
  log,
}: Runtime): (app: App, secretHash: string) => void {
  const noted = new Set<string>();
  let minute = 0;

  async function write(app: App, secretHash: string, at: Date): Promise<void> {
    await db.execute(
      `WITH replaced AS (
         DELETE FROM secret_uses WHERE client_id = $1 AND secret_hash <> ALL ($4::text[])
           AND last_used_at < $3::timestamptz - interval '1 minute')
       INSERT INTO secret_uses (client_id, secret_hash, last_used_at) VALUES ($1, $2, $3)
       ON CONFLICT (client_id, secret_hash) DO UPDATE SET last_used_at = excluded.last_used_at`,
      [app.clientId, secretHash, at, [app.secretHash, app.previousSecretHash].filter(Boolean)],
    );
  }

  return (app, secretHash) => {
    const at = clock.now();
    const thisMinute = Math.floor(at.getTime() / MINUTE);
    if (thisMinute !== minute) noted.clear();
    minute = thisMinute;
    const key = `${app.clientId} ${secretHash}`;
    if (noted.has(key)) return;
    noted.add(key);
    write(app, secretHash, at).catch((err: unknown) =>
      log.warn({ err }, 'the use of a secret was not recorded'),
    );
  };
}
