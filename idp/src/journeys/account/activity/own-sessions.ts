import { z } from 'zod';
import type { Core } from '../../../core.ts';
import type { Caller } from '../../../access/callers/caller.ts';
import { describeDevice } from '../../../access/sessions/devices.ts';

export const ownSession = z.object({
  current: z.boolean(),
  device: z.string(),
  address: z.string().nullable(),
  createdAt: z.iso.datetime(),
  lastSeenAt: z.iso.datetime(),
  apps: z.array(z.string()).describe('The names of the apps that it signed in to.'),
});

export const MOST_SHOWN = 200;

interface Row {
  id: string;
  userAgent: string | null;
  address: string | null;
  createdAt: Date;
  lastSeenAt: Date;
  clientIds: string[];
}

/** The caller's own session first, then by last use. */
export async function sessionsOf(
  { db, clock, apps }: Core,
  { person, session }: Caller,
  onlyId?: string,
): Promise<(z.infer<typeof ownSession> & { id: string })[]> {
  const rows = await db.query<Row>(
    `SELECT id, user_agent AS "userAgent", address, created_at AS "createdAt",
            last_seen_at AS "lastSeenAt",
            ARRAY(SELECT client_id FROM session_apps WHERE session_id = id) AS "clientIds"
     FROM sessions
     WHERE person_id = $1 AND ended_at IS NULL AND expires_at > $2 AND id = coalesce($4, id)
     ORDER BY id = $3 DESC, last_seen_at DESC LIMIT ${MOST_SHOWN}`,
    [person.id, clock.now(), session.id, onlyId ?? null],
  );
  return rows.map(({ id, userAgent, address, createdAt, lastSeenAt, clientIds }) => ({
    id,
    current: id === session.id,
    device: describeDevice(userAgent),
    address,
    createdAt: createdAt.toISOString(),
    lastSeenAt: lastSeenAt.toISOString(),
    apps: clientIds.flatMap((clientId) => apps.find(clientId)?.name ?? []).sort(),
  }));
}
