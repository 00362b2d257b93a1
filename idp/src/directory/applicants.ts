import type { Tx } from '../runtime.ts';
import { identifierKey } from './identifiers.ts';

/** The purpose of the link that holds a registration until its email is confirmed. */
export const REGISTRATION = 'registration';

export interface Application {
  passwordHash: string;
  /** If so, it waits for an admin. */
  confirmed: boolean;
}

/** The newest confirmed and the newest unconfirmed registration under an email or username. */
export function findApplications(sql: Tx, identifier: string, now: Date): Promise<Application[]> {
  return sql.query(
    `(SELECT password_hash AS "passwordHash", true AS confirmed FROM registrations
      WHERE $1 IN (email, username) AND expires_at > $2 ORDER BY expires_at DESC LIMIT 1)
     UNION ALL
     (SELECT detail->>'passwordHash', false FROM links
      WHERE person_id IS NULL AND purpose = '${REGISTRATION}' AND expires_at > $2
        AND $1 IN (detail->>'email', detail->>'username') ORDER BY expires_at DESC LIMIT 1)`,
    [identifierKey(identifier), now],
  );
}
