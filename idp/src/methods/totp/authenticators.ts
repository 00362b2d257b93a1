import { randomUUID } from 'node:crypto';
import { createSealer } from '@muster/service-kit/crypto';
import type { Runtime, Tx } from '../../runtime.ts';
import type { TotpKey } from './totp.ts';

export const HAS_AUTHENTICATOR =
  'EXISTS (SELECT FROM authenticators WHERE person_id = p.id AND confirmed_at IS NOT NULL)';

export interface Authenticator extends TotpKey {
  id: string;
  personId: string;
  lastStep: number | null;
  createdAt: Date;
}

export interface NewAuthenticator {
  personId: string;
  key: TotpKey;
  /** The step of the code that confirmed it, which is thereby used. */
  lastStep?: number;
  /** Leaves it unconfirmed, for this session to confirm. */
  enrollingIn?: string;
}

export interface Authenticators {
  add(tx: Tx, entries: NewAuthenticator[]): Promise<void>;
  /** The confirmed ones, or with a session's id the one that it is enrolling. */
  of(sql: Tx, personId: string, enrollingIn?: string): Promise<Authenticator[]>;
  /** Marks the codes up to this time step as used. False if the authenticator is gone. */
  advance(tx: Tx, id: string, step: number): Promise<boolean>;
}

type Row = Omit<Authenticator, 'secret'> & { sealed: string };

export async function openAuthenticators({ clock, dataKey }: Runtime): Promise<Authenticators> {
  const sealer = createSealer(await dataKey('totp-secrets'));

  const of: Authenticators['of'] = async (sql, personId, enrollingIn) => {
    const rows = await sql.query<Row>(
      `SELECT id, person_id AS "personId", sealed_secret AS sealed, algorithm, digits, period,
              last_step AS "lastStep", created_at AS "createdAt"
       FROM authenticators
       WHERE person_id = $1::uuid AND enrolling_in IS NOT DISTINCT FROM $2::uuid`,
      [personId, enrollingIn ?? null],
    );
    return rows.map(({ sealed, ...row }) => {
      const secret = sealer.open(sealed, row.personId);
      if (secret === undefined) throw new Error(`The authenticator ${row.id} is damaged.`);
      return { secret, ...row };
    });
  };

  return {
    of,
    async add(tx, entries) {
      if (entries.length === 0) return;
      const rows = entries.map(({ key: { secret, ...shape }, ...entry }) => ({
        ...entry,
        ...shape,
        id: randomUUID(),
        sealed: sealer.seal(secret, entry.personId),
      }));
      await tx.execute(
        `INSERT INTO authenticators (id, person_id, sealed_secret, algorithm, digits, period,
                                     last_step, enrolling_in, created_at, confirmed_at)
         SELECT *, $2::timestamptz, CASE WHEN "enrollingIn" IS NULL THEN $2::timestamptz END
         FROM json_to_recordset($1::json) AS entry (id uuid, "personId" uuid, sealed text,
           algorithm text, digits int, period int, "lastStep" int, "enrollingIn" uuid)`,
        [JSON.stringify(rows), clock.now()],
      );
    },
    async advance(tx, id, step) {
      const text = `UPDATE authenticators SET last_step = $2
                    WHERE id = $1::uuid AND (last_step IS NULL OR last_step < $2)`;
      return (await tx.execute(text, [id, step])) > 0;
    },
  };
}
