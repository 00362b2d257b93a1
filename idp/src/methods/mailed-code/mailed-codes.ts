import { randomInt } from 'node:crypto';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { createSealer, keyedHash, safeEqual } from '@muster/service-kit/crypto';
import { after, MINUTE } from '@muster/service-kit/time';
import type { Runtime, Tx } from '../../runtime.ts';
import type { CodeMatch } from '../method.ts';
import { MAILED_DIGITS } from './views.tsx';

const LIFE = 10 * MINUTE;

export interface MailedCode {
  code: string;
  sealedCode: string;
  expiresAt: Date;
}

/**
 * A person has at most one live code, so a guess has the same odds however often they ask. It has a
 * row for each session that asked, and counts only there. Call these under the person's code lock.
 */
export interface MailedCodes {
  live(tx: Tx, personId: string): Promise<MailedCode | undefined>;
  /** Makes a new code, which counts nowhere yet, and ends the live one. */
  replace(tx: Tx, personId: string): Promise<MailedCode>;
  allowIn(tx: Tx, personId: string, sessionId: string, mailed: MailedCode): Promise<void>;
  match(tx: Tx, personId: string, digest: string, at: Date): Promise<CodeMatch | undefined>;
}

interface Row {
  sealedCode: string | null;
  expiresAt: Date;
  used: boolean;
  askedHere: boolean;
}

export const digestOf = (sessionId: string, code: string): string => `${sessionId} ${code}`;

function refusalOf({ expiresAt, askedHere }: Row, now: Date): Message | undefined {
  if (expiresAt <= now) return msg`That code is too old. Take the newest mail, or ask for a code.`;
  return askedHere
    ? undefined
    : msg`That code was asked for on another device. Ask for it here too.`;
}

export async function openMailedCodes({ clock, dataKey }: Runtime): Promise<MailedCodes> {
  const key = await dataKey('mailed-codes');
  const sealer = createSealer(await dataKey('held-mailed-codes'));
  const liveOf = (personId: string) => ({ personId, usedAt: null, expiresAt: { gt: clock.now() } });

  return {
    async live(tx, personId) {
      const row = await tx.prisma.mailedCode.findFirst({ where: liveOf(personId) });
      if (!row?.sealedCode) return undefined;
      const code = sealer.open(row.sealedCode, personId);
      return code ? { code, sealedCode: row.sealedCode, expiresAt: row.expiresAt } : undefined;
    },
    async replace(tx, personId) {
      const now = clock.now();
      await tx.prisma.mailedCode.updateMany({ where: liveOf(personId), data: { expiresAt: now } });
      const code = String(randomInt(10 ** MAILED_DIGITS)).padStart(MAILED_DIGITS, '0');
      return { code, sealedCode: sealer.seal(code, personId), expiresAt: after(now, LIFE) };
    },
    async allowIn(tx, personId, sessionId, { code, ...stored }) {
      const data = { personId, hash: keyedHash(key, digestOf(sessionId, code)), ...stored };
      if (await tx.prisma.mailedCode.findFirst({ where: data })) return;
      await tx.prisma.mailedCode.create({ data });
    },
    async match(tx, personId, digest, at) {
      const rows = await tx.query<Row>(
        `SELECT sealed_code AS "sealedCode", expires_at AS "expiresAt",
                bool_or(used_at IS NOT NULL) AS used, bool_or(hash = $2) AS "askedHere"
         FROM mailed_codes WHERE person_id = $1::uuid
         GROUP BY sealed_code, expires_at ORDER BY expires_at DESC`,
        [personId, keyedHash(key, digest)],
      );
      const typed = digest.slice(digest.indexOf(' ') + 1);
      const found = rows.find(
        ({ askedHere, sealedCode }) =>
          askedHere || safeEqual(sealer.open(sealedCode ?? '', personId) ?? '', typed),
      );
      if (!found) return undefined;
      const { sealedCode, expiresAt } = found;
      const where = { personId, sealedCode, expiresAt, usedAt: null };
      const spending = { where, data: { usedAt: clock.now() } };
      return {
        used: found.used && expiresAt > at,
        refusal: refusalOf(found, at),
        spend: async () => (await tx.prisma.mailedCode.updateMany(spending)).count > 0,
      };
    },
  };
}
