import { createHash } from 'node:crypto';
import type { Periods } from '../evidence/verify-seals.ts';
import type { Tx } from '../runtime.ts';
import { BATCH } from '../timesheets/sheets.ts';
import type { Staff } from '../timesheets/staff.ts';

export interface StoredSheet extends Staff {
  /** As JSON. */
  days: string;
}

/** SHA-256 over a month's sheets, in whatever order they are added. */
export function createDigest(): { add(sheet: StoredSheet): void; finish(): string } {
  const sha256 = (text: string): string => createHash('sha256').update(text).digest('base64url');
  const parts: string[] = [];
  return {
    add({ id, name, employeeNumber, department, days }) {
      parts.push(sha256(JSON.stringify([id, name, employeeNumber, department]) + days));
    },
    finish: () => sha256(parts.sort().join()),
  };
}

/** The digest of a locked month as it is stored now, to compare with the one in its seal. */
async function frozenDigest(sql: Tx, siteKey: string, month: string): Promise<string> {
  const digest = createDigest();
  for (let after: string | undefined; ;) {
    const sheets = await sql.prisma.frozenSheet.findMany({
      where: { siteKey, month, personId: { gt: after } },
      orderBy: { personId: 'asc' },
      take: BATCH,
    });
    for (const sheet of sheets) digest.add({ ...sheet, id: sheet.personId });
    after = sheets.at(-1)?.personId;
    if (sheets.length < BATCH) return digest.finish();
  }
}

/** By each site's locked range, because that is what decides which figures are exported. */
const LOCKED = `
  SELECT key, key || '/' || to_char(month, 'YYYY-MM') AS subject,
    month = date_trunc('month', month) AND month + interval '1 month' <= locked_to + 1 AS "isWhole"
  FROM sites, generate_series(locked_from::timestamp, locked_to::timestamp, '1 month') AS month`;

export const lockedPeriods: Periods = {
  async unsealed(sql) {
    const rows = await sql.query<{ subject: string }>(
      `SELECT subject FROM (${LOCKED}) locked UNION SELECT site_key || '/' || month FROM frozen_sheets
       EXCEPT SELECT subject FROM seals WHERE kind = 'period'`,
    );
    return rows.map(({ subject }) => subject);
  },
  async digestOf(sql, subject) {
    const [siteKey = '', month = ''] = subject.split('/');
    const [locked] = await sql.query(
      `SELECT FROM (${LOCKED}) locked WHERE key = $1 AND subject = $2 AND "isWhole"`,
      [siteKey, subject],
    );
    return locked ? frozenDigest(sql, siteKey, month) : undefined;
  },
};
