import { randomInt } from 'node:crypto';
import { audit } from '@muster/service-kit/audit';
import { keyedHash } from '@muster/service-kit/crypto';
import { ApiError, createQuota, tooManyRequests } from '@muster/service-kit/http';
import { after, HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import type { Cached } from '../../base/events/feed.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Runtime } from '../../runtime.ts';
import type { Caller } from '../../access/callers/caller.ts';

export const MAILED_DIGITS = 6;
const LIFE_MINUTES = 10;

export interface MailedCodes {
  /** Voids the person's last code. @throws ApiError 403 or 429. */
  send(caller: Caller): Promise<{ sentTo: string; expiresAt: Date }>;
  /** What the table would hold had this session been mailed this code; undefined if they are off. */
  hashOf(sessionId: string, code: string): string | undefined;
}

export function maskEmail(email: string): string {
  return email.replace(/^(.).*@/u, '$1…@');
}

export async function openMailedCodes(
  parts: Runtime & { policy: Cached<Policy> },
): Promise<MailedCodes> {
  const { db, clock, policy, sendMail } = parts;
  const key = await parts.dataKey('mailed-codes');
  const coolDown = createQuota(parts, { name: 'code-resend', most: 1, periodMs: 30 * SECOND });
  const hourly = createQuota(parts, { name: 'code-mails', most: 30, periodMs: HOUR });
  const hashOf: MailedCodes['hashOf'] = (sessionId, code) =>
    policy.get().mailedCodes ? keyedHash(key, `${sessionId} ${code}`) : undefined;

  return {
    hashOf,
    async send({ person, session, actor }) {
      const code = String(randomInt(10 ** MAILED_DIGITS)).padStart(MAILED_DIGITS, '0');
      const hash = hashOf(session.id, code);
      if (hash === undefined) {
        const detail = 'Your organisation does not allow mailed codes. Use your authenticator.';
        throw new ApiError(403, 'mailed_codes_off', detail);
      }
      const wait = (await coolDown(person.id)) || (await hourly(person.id));
      if (wait > 0) throw tooManyRequests('code_just_sent', 'A code is already on its way.', wait);

      const at = clock.now();
      const expiresAt = after(at, LIFE_MINUTES * MINUTE);
      await db.transaction(async (tx) => {
        await tx.execute(
          `WITH voided AS (DELETE FROM mailed_codes WHERE person_id = $1 AND used_at IS NULL)
           INSERT INTO mailed_codes (person_id, hash, expires_at) VALUES ($1, $2, $3)`,
          [person.id, hash, expiresAt],
        );
        await audit(tx, { at, action: 'code.mailed', actor, targetId: person.id });
        await sendMail(tx, {
          to: person.email,
          subject: `Your ${policy.get().organisationName} code`,
          paragraphs: [`Type this code where you asked for it, within ${LIFE_MINUTES} minutes.`],
          code,
          footer: 'Never tell it to anyone. If you did not ask for it, change your password.',
        });
      });
      return { sentTo: maskEmail(person.email), expiresAt };
    },
  };
}
