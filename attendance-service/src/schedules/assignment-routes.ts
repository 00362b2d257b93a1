import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { idParams, notFound, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { unlessSmallCompany } from '../people/company-size.ts';
import { changeSetUp, readSetUp, type SetUp } from '../sites/change.ts';
import { dateSchema, fromDateColumn, inForce } from '../sites/dates.ts';
import { withdrawSchema } from '../sites/versions.ts';
import { assign, type Assigning, withdrawAssignments } from './assign.ts';
import { findLock } from './locks.ts';
import { assignmentEffectSchema, previewAssignment } from './preview.ts';
import { readSchedules, requireSchedule } from './store.ts';

const results = resourceType('assignment-results', z.object({ changed: z.int() }));
const previews = resourceType('assignment-previews', assignmentEffectSchema);
const assignmentShape = z.object({
  validFrom: z.string(),
  scheduleId: z.string().nullable().describe('Null ends the schedule before it'),
  schedule: z.string().nullable(),
  cycleStart: z.string().nullable().describe("A rotation's day 1"),
  state: z.enum(['past', 'in-force', 'planned']),
  fromFile: z.boolean().describe('Made by `muster apply`'),
  locked: z.boolean().describe('It begins too early to be withdrawn, given the locked months'),
});
const assignments = resourceType('schedule-assignments', assignmentShape);

const assigningSchema = z.strictObject({
  personIds: z
    .array(z.guid().toLowerCase())
    .min(1, forZod(msg`Choose at least one person`))
    .max(10_000),
  scheduleId: z.guid().toLowerCase().nullable(),
  validFrom: dateSchema,
  cycleStart: dateSchema
    .optional()
    .describe(
      'A date on which a rotation is at its first day. By default `validFrom`, but whoever has the rotation already stays in their cycle.',
    ),
});

async function readAssigning(
  { db }: SetUp,
  body: z.output<typeof assigningSchema>,
): Promise<Assigning> {
  const schedule = body.scheduleId ? await requireSchedule(db.prisma, body.scheduleId) : null;
  const known = await db.prisma.person.count({ where: { id: { in: body.personIds } } });
  if (known < new Set(body.personIds).size) throw notFound(msg`There is no such person.`);
  return { ...body, schedule };
}

/** Newest first. */
async function listAssignments(
  setUp: SetUp,
  personId: string,
): Promise<z.output<typeof assignmentShape>[]> {
  const { prisma } = setUp.db;
  const person = await prisma.person.findUnique({ where: { id: personId } });
  if (!person) throw notFound(msg`There is no such person.`);
  const today = setUp.siteIndex.of(person.site).dateAt(setUp.now);
  const rows = await prisma.scheduleAssignment.findMany({
    where: { personId },
    orderBy: { validFrom: 'desc' },
  });
  const schedules = await readSchedules(prisma, [
    ...new Set(rows.flatMap((row) => row.scheduleId ?? [])),
  ]);
  const current = rows.find((row) => fromDateColumn(row.validFrom) <= today);
  const listed: z.output<typeof assignmentShape>[] = [];
  let locked = false;
  for (const row of rows) {
    const validFrom = fromDateColumn(row.validFrom);
    const schedule = schedules.find(({ id }) => id === row.scheduleId);
    const pattern = inForce(schedule?.versions ?? [], row === current ? today : validFrom)?.pattern;
    locked ||= (await findLock(setUp, [personId], validFrom)) !== undefined;
    listed.push({
      validFrom,
      scheduleId: row.scheduleId,
      schedule: schedule?.name ?? null,
      cycleStart: pattern?.kind === 'rotating' ? fromDateColumn(row.cycleStart) : null,
      state: row === current ? 'in-force' : validFrom > today ? 'planned' : 'past',
      fromFile: row.fromFile,
      locked,
    });
  }
  return listed;
}

export function assignmentRoutes(context: Context): Route[] {
  const { access } = context;
  const tag = 'Schedules';
  const errors = { 409: 'The change would reach into a locked month.' };
  const writing = { tag, access: access.hr, errors };
  return [
    route({
      ...writing,
      method: 'POST',
      path: '/schedule-assignments',
      summary: 'Give people a schedule, or none, from a date until their next assignment',
      bodyLimit: 500_000,
      body: assigningSchema.extend({ withdraw: withdrawSchema }),
      response: results.one,
      bulk: unlessSmallCompany(context, 'exclusive'),
      handle: ({ caller, body }) =>
        changeSetUp(context, caller.actor, async (change) => {
          const changed = await assign(change, await readAssigning(change, body), body.withdraw);
          return { data: results.of('assignment', { changed }) };
        }),
    }),
    route({
      ...writing,
      method: 'POST',
      path: '/schedule-assignments/preview',
      summary: 'Say what an assignment would replace, and what would override it',
      bodyLimit: 500_000,
      body: assigningSchema,
      response: previews.one,
      bulk: unlessSmallCompany(context, 'shared'),
      async handle({ body }) {
        const setUp = await readSetUp(context);
        const effect = await previewAssignment(setUp, await readAssigning(setUp, body));
        return { data: previews.of('preview', effect) };
      },
    }),
    route({
      method: 'GET',
      path: '/timesheets/:id/assignments',
      summary: "List a person's schedules, past and planned, newest first",
      tag,
      access: {
        ...access.self,
        description: 'The person; or HR, an auditor or their manager with an `otp` proof.',
      },
      params: idParams,
      response: assignments.many,
      async handle({ caller, params: { id } }) {
        await access.about(caller, id, 'read');
        const listed = await listAssignments(await readSetUp(context), id);
        return { data: listed.map((each) => assignments.of(`${id}/${each.validFrom}`, each)) };
      },
    }),
    route({
      ...writing,
      method: 'DELETE',
      path: '/timesheets/:id/assignments/:validFrom',
      summary: 'Withdraw an assignment, so that the earlier one goes on',
      params: idParams.extend({ validFrom: dateSchema }),
      handle: ({ caller, params: { id, validFrom } }) =>
        changeSetUp(context, caller.actor, async (change) => {
          const holders = await withdrawAssignments(change, [id], validFrom);
          if (holders.length === 0) throw notFound(msg`There is no such assignment.`);
        }),
    }),
  ];
}
