import type { Say } from '@muster/i18n';
import { escapeLike, parameters } from '@muster/service-kit/database';
import { z } from 'zod';
import type { Tx } from '../../runtime.ts';
import { MOST_NOTES, notesSchema, showNote, type ShiftNote } from './notes.ts';

const MOST_PEOPLE = 1000;
const text = z.string().nullable();

export const pastImportSchema = z.object({
  fileName: text.describe('Null where none was given, and for imports from before this list'),
  state: z
    .enum(['imported', 'unfinished', 'withdrawing', 'withdrawn'])
    .describe('`unfinished` and `withdrawing` still run, or were cut off'),
  importedAt: z.date(),
  importedBy: text.describe('Null for the command line'),
  importedByName: text,
  punches: z.int().describe('Those that it added'),
  personCount: z.int(),
  from: z.string().describe('The date of its first shift'),
  to: z.string(),
  duplicates: z.int().nullable(),
  refused: z.int().nullable(),
  withdrawnAt: z.date().nullable(),
  withdrawnBy: text,
  withdrawnByName: text,
  withdrawalReason: text,
  withdrawn: z.int().describe('Punches'),
});
type PastImport = z.output<typeof pastImportSchema> & { id: string };

export const detailsSchema = z.object({
  people: z
    .array(
      z.object({
        personId: z.string(),
        name: z.string(),
        employeeNumber: text,
        punches: z.int(),
        from: z.string(),
        to: z.string(),
      }),
    )
    .describe('The first 1,000 by name'),
  notes: notesSchema,
});
type Details = z.output<typeof detailsSchema>;

interface Selection {
  id?: string;
  /** In the file's name or the importer's. */
  search?: string;
  after?: { at: Date; id: string } | undefined;
  limit: number;
}

/** Newest first. */
export function listImports(
  sql: Tx,
  { id, search, after, limit }: Selection,
): Promise<PastImport[]> {
  const { values, bind } = parameters();
  const conditions = [
    id && `i.id = ${bind(id)}::uuid`,
    search && `concat_ws(' ', i.file_name, importer.name) ILIKE ${bind(`%${escapeLike(search)}%`)}`,
    after && `(i.started_at, i.id) < (${bind(after.at)}::timestamptz, ${bind(after.id)}::uuid)`,
  ].filter(Boolean);
  return sql.query<PastImport>(
    `SELECT i.id, file_name AS "fileName", started_at AS "importedAt", imported_by AS "importedBy",
       importer.name AS "importedByName", duplicates, refused, withdrawn_at AS "withdrawnAt",
       withdrawn_by AS "withdrawnBy", withdrawer.name AS "withdrawnByName",
       withdrawal_reason AS "withdrawalReason", parts.punches, parts."personCount", parts."from",
       parts."to", parts.withdrawn,
       CASE WHEN parts."allDone" THEN 'withdrawn' WHEN withdrawn_at IS NOT NULL THEN 'withdrawing'
         WHEN finished_at IS NULL THEN 'unfinished' ELSE 'imported' END AS state
     FROM punch_imports i
     LEFT JOIN people importer ON importer.id = imported_by
     LEFT JOIN people withdrawer ON withdrawer.id = withdrawn_by
     CROSS JOIN LATERAL (
       SELECT sum(last_seq - first_seq + 1)::int AS punches, count(*)::int AS "personCount",
         min(from_date)::text AS "from", max(to_date)::text AS "to",
         coalesce(sum(withdrawn), 0)::int AS withdrawn, every(withdrawn IS NOT NULL) AS "allDone"
       FROM punch_import_parts WHERE import_id = i.id) parts
     WHERE ${['true', ...conditions].join(' AND ')}
     ORDER BY i.started_at DESC, i.id DESC LIMIT ${bind(limit)}::int`,
    values,
  );
}

export async function readDetails(sql: Tx, id: string, say: Say): Promise<Details> {
  const select = <Row extends object>(
    columns: string,
    condition: string,
    limit: number,
  ): Promise<Row[]> =>
    sql.query<Row>(
      `SELECT name, employee_number AS "employeeNumber", ${columns}
       FROM punch_import_parts JOIN people ON people.id = person_id
       WHERE import_id = $1 AND ${condition} ORDER BY name, id LIMIT ${limit}`,
      [id],
    );
  const people = await select<Details['people'][number]>(
    `id AS "personId", last_seq - first_seq + 1 AS punches, from_date::text AS "from", to_date::text AS "to"`,
    'true',
    MOST_PEOPLE,
  );
  const noted = await select<{ name: string; employeeNumber: string | null; notes: ShiftNote[] }>(
    'notes',
    `notes <> '[]'`,
    MOST_NOTES,
  );
  const notes = noted
    .flatMap((person) => person.notes.map((note) => ({ note, person })))
    .slice(0, MOST_NOTES)
    .map(({ note, person }) => showNote(note, person, say));
  return { people, notes };
}
