import { SECOND } from '@muster/service-kit/time';
import type { Policy } from '../../base/policy/policy.ts';
import type { Tx } from '../../runtime.ts';
import { lockedUntil, NO_FAILURES } from './lock.ts';
import type { Failures } from './lock.ts';
import { MAILED_DIGITS } from './mailed-codes.ts';

/** The ways in which a person can confirm who they are. */
export interface Methods {
  authenticator: boolean;
  passkey: boolean;
  recovery: boolean;
  email: boolean;
}

export interface CodeState {
  methods: Methods;
  codeDigits: number;
  /** Set while the code that the authenticator shows has been used. */
  nextCodeAt: Date | null;
  lockedUntil: Date | null;
}

/** A mailbox is no factor (NIST SP 800-63B). */
export function hasFactor({ authenticator, passkey }: Methods): boolean {
  return authenticator || passkey;
}

const HAS_PASSKEY = 'EXISTS (SELECT FROM passkeys WHERE person_id = p.id)';

/** `hasFactor` as an SQL expression, for the person in the row `p`. */
export const HAS_FACTOR = `(${HAS_PASSKEY} OR
  EXISTS (SELECT FROM authenticators WHERE person_id = p.id AND confirmed_at IS NOT NULL))`;

/** Hold the person's code lock where the answer must last. */
export async function isEnrolled(sql: Tx, personId: string): Promise<boolean> {
  const text = `SELECT FROM people p WHERE id = $1::uuid AND ${HAS_FACTOR}`;
  return (await sql.execute(text, [personId])) > 0;
}

interface Row extends Failures {
  passkey: boolean;
  digits: number | null;
  period: number | null;
  lastStep: number | null;
  recovery: boolean;
}

export async function codeStateOf(
  sql: Tx,
  personId: string,
  policy: Policy,
  now: Date,
): Promise<CodeState> {
  const [row] = await sql.query<Row>(
    `SELECT a.digits, a.period, a.last_step AS "lastStep", ${HAS_PASSKEY} AS passkey,
            EXISTS (SELECT FROM recovery_codes WHERE person_id = p.id AND used_at IS NULL) AS recovery,
            coalesce(l.failures, 0) AS count, l.quiet_since AS "quietSince"
     FROM people p LEFT JOIN code_locks l ON l.person_id = p.id
       LEFT JOIN authenticators a ON a.person_id = p.id AND a.confirmed_at IS NOT NULL
     WHERE p.id = $1::uuid ORDER BY a.last_step DESC NULLS LAST LIMIT 1`,
    [personId],
  );
  const nextCodeAt = new Date(((row?.lastStep ?? 0) + 1) * (row?.period ?? 0) * SECOND);
  return {
    methods: {
      authenticator: !!row?.digits,
      passkey: !!row?.passkey,
      recovery: !!row?.recovery,
      email: policy.mailedCodes,
    },
    codeDigits: row?.digits ?? MAILED_DIGITS,
    nextCodeAt: nextCodeAt > now ? nextCodeAt : null,
    lockedUntil: lockedUntil(row ?? NO_FAILURES, now) ?? null,
  };
}
