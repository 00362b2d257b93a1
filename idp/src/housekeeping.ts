import { after, DAY, MINUTE, SECOND } from '@muster/service-kit/time';
import type { Core } from './core.ts';
import { forgetEvents } from './base/events/events.ts';

const EXPIRING_TABLES = ['oidc_records', 'spent_values', 'mailed_codes', 'links', 'registrations'];

/** Removes what has run out. Nothing depends on it for being refused. */
export async function purgeExpired({ db, clock }: Core): Promise<void> {
  const dayAgo = after(clock.now(), -DAY);
  for (const table of EXPIRING_TABLES) {
    await db.execute(`DELETE FROM ${table} WHERE expires_at < $1`, [dayAgo]);
  }
  await db.execute('DELETE FROM authenticators WHERE confirmed_at IS NULL AND created_at < $1', [
    dayAgo,
  ]);
  await db.execute('DELETE FROM sessions WHERE ended_at < $1', [dayAgo]);
  await forgetEvents(db, after(clock.now(), -7 * DAY));
}

export function startHousekeeping(core: Core): void {
  const { sessions, keys, every } = core;
  every(15 * SECOND, 'expired sessions', sessions.endExpired);
  every(10 * MINUTE, 'signing keys', keys.maintain);
  every(10 * MINUTE, 'housekeeping', () => purgeExpired(core));
}
