// Nobody decides on their own record. But a missing check-out blocks a month, so the only person in
// HR, if they have no manager, settles their own. Each such decision is marked.
import { z } from 'zod';
import type { Caller } from '../access/rules.ts';
import type { Context } from '../context.ts';
import { stateAt } from '../facts/interval.ts';
import { readInterval } from '../facts/rows.ts';
import type { Tx } from '../runtime.ts';
import { monthRange } from '../sites/dates.ts';
import type { Request } from './request.ts';

/** Whether the caller is in HR, and nobody else could decide for them. */
export async function isSoleDecider({ prisma }: Tx, { id, roles }: Caller): Promise<boolean> {
  if (!roles.includes('hr')) return false;
  const person = await prisma.person.findUnique({ where: { id } });
  if (!person?.roles.includes('hr')) return false;
  const manager = person.managerId ? [{ id: person.managerId }] : [];
  const other = await prisma.person.findFirst({
    select: { id: true },
    where: { id: { not: id }, active: true, OR: [{ roles: { has: 'hr' } }, ...manager] },
  });
  return other === null;
}

/** The same for a decision, which must not miss a colleague who has only just got the role. */
export async function mayDecideAlone({ db, directory }: Context, caller: Caller): Promise<boolean> {
  if (!(await isSoleDecider(db, caller))) return false;
  await directory.sync();
  return isSoleDecider(db, caller);
}

/** Whether a request only gives the end, and the breaks, of an interval that was given up. */
export async function suppliesCheckOut(db: Tx, request: Request, now: Date): Promise<boolean> {
  if (request.kind !== 'correction') return false;
  const { action, wanted } = request.detail;
  if (action !== 'change' || wanted.inAt || !wanted.outAt) return false;
  const interval = await readInterval(db, request.intervalId);
  return interval !== undefined && stateAt(interval, now) === 'abandoned';
}

export const selfDecisionsShape = {
  soleDecider: z
    .boolean()
    .describe(
      'Nobody else could decide for the caller, who may settle their own missing check-out',
    ),
  selfDecided: z
    .array(
      z.object({
        personId: z.string(),
        personName: z.string(),
        date: z.string(),
        requestId: z.string().nullable().describe('Null where it was accepted with no hours'),
      }),
    )
    .describe('The missing check-outs that people settled for themselves'),
};
type SelfDecisions = z.output<z.ZodObject<typeof selfDecisionsShape>>;

/** For a site's month. Once it is locked, with the names as they were. */
export async function selfDecisionsIn(
  db: Tx,
  caller: Caller,
  siteKey: string,
  month: string,
): Promise<SelfDecisions> {
  const { from, to } = monthRange(month);
  const selfDecided = await db.query<SelfDecisions['selfDecided'][number]>(
    `SELECT p.id AS "personId", coalesce(f.name, p.name) AS "personName",
       d.date::text AS date, d.id AS "requestId"
     FROM (
       SELECT person_id, from_date AS date, id FROM requests
       WHERE status = 'approved' AND decided_by = person_id AND from_date BETWEEN $2::date AND $3::date
       UNION ALL
       SELECT person_id, date, NULL FROM accepted_exceptions
       WHERE accepted_by = person_id AND date BETWEEN $2::date AND $3::date
     ) d JOIN people p ON p.id = d.person_id
     LEFT JOIN frozen_sheets f ON f.person_id = p.id AND f.site_key = $1 AND f.month = $4
     WHERE EXISTS (SELECT FROM intervals i WHERE i.person_id = p.id
       AND i.date BETWEEN d.date - 1 AND d.date + 1 AND lower(coalesce(i.site, p.site)) = lower($1))
     ORDER BY d.date, "personName", d.id`,
    [siteKey, from, to, month],
  );
  return { soleDecider: await isSoleDecider(db, caller), selfDecided };
}
