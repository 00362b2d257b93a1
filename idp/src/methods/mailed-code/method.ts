import { randomInt } from 'node:crypto';
import { keyedHash } from '@muster/service-kit/crypto';
import { ApiError, createQuota, tooManyRequests } from '@muster/service-kit/http';
import { after, HOUR, MINUTE, SECOND } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import type { Tx } from '../../runtime.ts';
import type { Challenge, CodeVerifier, Method, MethodParts } from '../method.ts';
import { MAILED_DIGITS, mailedCodeViews, maskEmail } from './views.tsx';

const LIFE_MINUTES = 10;
const traits = { name: 'email', acr: ACR.email, amr: ['email'], primary: false };

export type MailedCodeMethod = Method & { challenge: Challenge };

/** A code counts only in the session that asked for it. */
const inSession = (sessionId: string, code: string): string => `${sessionId} ${code}`;

async function voidCodes(tx: Tx, personIds: string[]): Promise<void> {
  await tx.prisma.mailedCode.deleteMany({ where: { personId: { in: personIds }, usedAt: null } });
}

export async function openMailedCode(parts: MethodParts): Promise<MailedCodeMethod> {
  const { db, clock, auditLog, policy, sendMail } = parts;
  const key = await parts.dataKey('mailed-codes');
  const coolDown = createQuota(parts, { name: 'code-resend', most: 1, periodMs: 30 * SECOND });
  const hourly = createQuota(parts, { name: 'code-mails', most: 30, periodMs: HOUR });

  const send: Challenge['send'] = async ({ person, session, actor }) => {
    if (!policy.get().mailedCodes) {
      const detail = 'Your organisation does not allow mailed codes. Use your authenticator.';
      throw new ApiError(403, 'mailed_codes_off', detail);
    }
    const wait = (await coolDown(person.id)) || (await hourly(person.id));
    if (wait > 0) throw tooManyRequests('code_just_sent', 'A code is already on its way.', wait);

    const code = String(randomInt(10 ** MAILED_DIGITS)).padStart(MAILED_DIGITS, '0');
    const expiresAt = after(clock.now(), LIFE_MINUTES * MINUTE);
    await db.transaction(async (tx) => {
      await voidCodes(tx, [person.id]);
      const hash = keyedHash(key, inSession(session.id, code));
      await tx.prisma.mailedCode.create({ data: { personId: person.id, hash, expiresAt } });
      await auditLog.record(tx, actor, 'code.mailed', person.id);
      await sendMail(tx, {
        to: person.email,
        subject: `Your ${policy.get().organisationName} code`,
        paragraphs: [`Type this code where you asked for it, within ${LIFE_MINUTES} minutes.`],
        code,
        footer: 'Never tell it to anyone. If you did not ask for it, change your password.',
      });
    });
    return { sentTo: maskEmail(person.email), expiresAt };
  };

  const verifier: CodeVerifier = {
    counter: 'codes',
    usedMessage: 'This code has been used. Ask for a new one, and wait for the next code by mail.',
    async digest(text, _personId, sessionId) {
      const code = text.replace(/\s/g, '');
      const counts = sessionId && policy.get().mailedCodes && /^\d+$/.test(code);
      return counts ? inSession(sessionId, code) : undefined;
    },
    async load(tx, person, digest) {
      const now = clock.now();
      const where = { personId: person.id, hash: keyedHash(key, digest), expiresAt: { gt: now } };
      const found = await tx.prisma.mailedCode.findMany({ where });
      const spending = { where: { ...where, usedAt: null }, data: { usedAt: now } };
      const match = {
        used: found.every(({ usedAt }) => usedAt !== null),
        spend: async () => (await tx.prisma.mailedCode.updateMany(spending)).count > 0,
      };
      return () => (found.length > 0 ? match : undefined);
    },
  };

  return {
    ...traits,
    kind: 'basic',
    label: 'Mail me a code',
    challenge: { intent: 'mail', send },
    verifier,
    views: mailedCodeViews(traits),
    enrolled: () => String(policy.get().mailedCodes),
    // A person's address is all that it needs, so there is nothing to store.
    enrol: async () => {},
    remove: voidCodes,
    auditWords: { 'code.mailed': ['Asked for a code by mail', 'Code mailed'] },
    purge: (before) => db.prisma.mailedCode.deleteMany({ where: { expiresAt: { lt: before } } }),
  };
}
