import type { Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import { ApiError, notFound } from '@muster/service-kit/http';
import type { ReportProgress } from '@muster/tables/upload';
import { z } from 'zod';
import type { Context } from '../../context.ts';
import type { Evidence } from '../../facts/fact.ts';
import type { Tx } from '../../runtime.ts';
import type { SiteIndex } from '../../sites/site.ts';
import { inBatches, inBatchTransaction } from '../batches.ts';
import { MOST_NOTES, notesSchema, showNote, stays } from './notes.ts';
import { withdrawPart, type Part, type WithdrawnPart } from './withdraw-part.ts';

export const withdrawalSchema = z.object({
  saved: z.boolean().describe('False for a dry run'),
  withdrawn: z.int().describe('Punches'),
  shiftCount: z.int().describe('Shifts that are removed, or lose their check-out'),
  kept: z.int().describe('Shifts that stay'),
  notes: notesSchema,
});
type Result = z.output<typeof withdrawalSchema>;

export interface WithdrawalJob {
  id: string;
  reason: string | null;
  dryRun: boolean;
  actor: Actor;
  /** The proof of the person who withdraws. The operator has none. */
  evidence: Partial<Evidence>;
}

type NamedPart = Part & { name: string; employeeNumber: string | null };

const sizeOf = ({ firstSeq, lastSeq }: Part): number => lastSeq - firstSeq + 1;

const alreadyWithdrawn = (): ApiError =>
  new ApiError(409, 'already_withdrawn', msg`This import has already been withdrawn.`);

/** Marks the import, which stops it if it still runs, and gives the parts that are left to do. */
export function beginWithdrawal(
  { db, clock, auditLog }: Context,
  { id, reason, dryRun, actor }: WithdrawalJob,
): Promise<NamedPart[]> {
  return db.transaction(async (tx) => {
    const found = await tx.prisma.punchImport.findUnique({ where: { id } });
    if (!found) throw notFound(msg`There is no such import.`);
    if (!dryRun) {
      const { count } = await tx.prisma.punchImport.updateMany({
        where: { id, withdrawnAt: null },
        data: { withdrawnAt: clock.now(), withdrawnBy: actor.id, withdrawalReason: reason },
      });
      const detail = { importId: id, fileName: found.fileName, reason };
      if (count > 0) await auditLog.record(tx, actor, 'punches.withdrawn', undefined, detail);
    }
    const parts = await tx.query<NamedPart>(
      `SELECT import_id AS "importId", person_id AS "personId", first_seq AS "firstSeq",
         last_seq AS "lastSeq", name, employee_number AS "employeeNumber"
       FROM punch_import_parts JOIN people ON people.id = person_id
       WHERE import_id = $1 AND withdrawn IS NULL ORDER BY person_id`,
      [id],
    );
    if (parts.length === 0) throw alreadyWithdrawn();
    return parts;
  });
}

async function withdrawBatch(
  { ledger, clock, events }: Context,
  { id: importId, reason, dryRun, evidence }: WithdrawalJob,
  batch: NamedPart[],
  { tx, siteIndex }: { tx: Tx; siteIndex: SiteIndex },
): Promise<(WithdrawnPart & { part: NamedPart })[]> {
  const ids = batch.map(({ personId }) => personId);
  const heads = dryRun ? undefined : await ledger.lockAll(tx, ids);
  // Read under the chains' locks, since someone else may be withdrawing the same import.
  const open = await tx.prisma.punchImportPart.findMany({
    where: { importId, personId: { in: ids }, withdrawn: null },
    select: { personId: true },
  });
  const now = clock.now();
  const draft = {
    ...evidence,
    source: 'import',
    at: now,
    recordedAt: now,
    remarks: reason,
  } as const;
  const done = [];
  for (const part of batch) {
    const { personId } = part;
    if (!open.some((each) => each.personId === personId)) continue;
    const head = heads?.get(personId) ?? { personId, seq: 0, hash: '' };
    done.push({ part, ...(await withdrawPart(tx, part, head, { ledger, siteIndex, draft })) });
  }
  if (dryRun || done.length === 0) return done;

  const facts = done.flatMap((each) => each.facts);
  if (facts.length > 0) {
    await ledger.appendLocked(
      tx,
      facts,
      done.flatMap(({ intervals }) => intervals),
    );
    const punches = done.reduce((sum, each) => sum + each.punches, 0);
    await events.publish(tx, [{ type: 'punches.withdrawn', importId, punches }]);
  }
  await tx.execute(
    `UPDATE punch_import_parts p SET withdrawn = done.punches, notes = done.notes
     FROM jsonb_to_recordset($2::jsonb) AS done (id uuid, punches int, notes jsonb)
     WHERE p.import_id = $1 AND p.person_id = done.id`,
    [
      importId,
      JSON.stringify(
        done.map(({ part, punches, notes }) => ({ id: part.personId, punches, notes })),
      ),
    ],
  );
  return done;
}

/** Each person's punches go together. A withdrawal that is cut off goes on when it is run again. */
export async function withdrawParts(
  context: Context,
  job: WithdrawalJob,
  parts: NamedPart[],
  report: ReportProgress,
  say: Say,
): Promise<Result> {
  const result: Result = { saved: !job.dryRun, withdrawn: 0, shiftCount: 0, kept: 0, notes: [] };
  const total = parts.reduce((sum, part) => sum + sizeOf(part), 0);
  let [done, handled] = [0, 0];
  for (const batch of inBatches(parts, sizeOf)) {
    report({ stage: job.dryRun ? 'checking' : 'saving', done, total });
    const outcomes = await inBatchTransaction(context, job, (tx, siteIndex) =>
      withdrawBatch(context, job, batch, { tx, siteIndex }),
    );
    for (const { part, punches, facts, notes } of outcomes) {
      result.withdrawn += punches;
      result.shiftCount += facts.length;
      result.kept += notes.filter(stays).length;
      result.notes.push(
        ...notes
          .slice(0, MOST_NOTES - result.notes.length)
          .map((note) => showNote(note, part, say)),
      );
    }
    handled += outcomes.length;
    done += batch.reduce((sum, part) => sum + sizeOf(part), 0);
  }
  if (handled === 0) throw alreadyWithdrawn();
  return result;
}
