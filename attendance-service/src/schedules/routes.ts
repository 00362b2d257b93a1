import { ApiError, idParams, notFound, resourceType, route } from '@muster/service-kit/http';
import type { ResourceOf, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import { changeSetUp } from '../sites/change.ts';
import { dateSchema, inForce } from '../sites/dates.ts';
import { nameSchema } from '../sites/definition.ts';
import { todayAt } from '../sites/today.ts';
import { patternSchema } from './pattern.ts';
import type { Schedule } from './plan.ts';
import { assign, createSchedule, renameSchedule, savePattern, withdrawPattern } from './save.ts';
import { readSchedules } from './store.ts';

const schedules = resourceType(
  'schedules',
  z.object({
    name: z.string(),
    today: z.string(),
    pattern: patternSchema.optional().describe('In force today'),
    versions: z.array(z.object({ validFrom: z.string(), pattern: patternSchema })),
  }),
);
const results = resourceType('assignment-results', z.object({ changed: z.int() }));

const tag = 'Schedules';
const errors = { 409: 'The name is taken, or the change would reach into a locked month.' };

async function requireSchedule({ prisma }: Tx, id: string): Promise<Schedule> {
  const [schedule] = await readSchedules(prisma, [id]);
  if (!schedule) throw notFound('schedule');
  return schedule;
}

export function scheduleRoutes(context: Context): Route[] {
  const { access, db, sites, clock } = context;
  const writing = { tag, access: access.hr };

  async function resourceOf(schedule: Schedule): Promise<ResourceOf<typeof schedules>> {
    const { id, name, versions } = schedule;
    const today = todayAt({ siteIndex: await sites.cached(), now: clock.now() });
    return schedules.of(id, { name, today, pattern: inForce(versions, today)?.pattern, versions });
  }

  return [
    route({
      method: 'GET',
      path: '/schedules',
      summary: 'List the schedules',
      tag,
      access: access.readAll,
      response: schedules.many,
      handle: async () => ({
        data: await Promise.all((await readSchedules(db.prisma)).map(resourceOf)),
      }),
    }),
    route({
      method: 'GET',
      path: '/schedules/:id',
      summary: 'A schedule with its hours, past and planned',
      tag,
      access: access.readAll,
      params: idParams,
      response: schedules.one,
      handle: async ({ params }) => ({
        data: await resourceOf(await requireSchedule(db, params.id)),
      }),
    }),
    route({
      ...writing,
      method: 'POST',
      path: '/schedules',
      summary: 'Add a weekly or rotating schedule',
      body: z.strictObject({ name: nameSchema, pattern: patternSchema }),
      status: 201,
      response: schedules.one,
      errors,
      async handle({ caller, body: { name, pattern } }) {
        const created = await changeSetUp(context, caller.actor, (change) =>
          createSchedule(change, name, pattern),
        );
        return { data: await resourceOf(created) };
      },
    }),
    route({
      ...writing,
      method: 'PATCH',
      path: '/schedules/:id',
      summary: 'Rename a schedule, or give it new hours from a date on',
      params: idParams,
      body: z.strictObject({
        name: nameSchema.optional(),
        pattern: patternSchema.optional(),
        validFrom: dateSchema.optional().describe('Today by default'),
      }),
      response: schedules.one,
      errors,
      async handle({ caller, params: { id }, body: { name, pattern, validFrom } }) {
        await changeSetUp(context, caller.actor, async (change) => {
          const schedule = await requireSchedule(change.db, id);
          if (name) await renameSchedule(change, schedule, name);
          if (!pattern) return;
          await savePattern(change, schedule, { pattern, validFrom: validFrom ?? todayAt(change) });
        });
        return { data: await resourceOf(await requireSchedule(db, id)) };
      },
    }),
    route({
      ...writing,
      method: 'DELETE',
      path: '/schedules/:id/versions/:validFrom',
      summary: 'Withdraw a change of hours, so that the earlier ones go on',
      params: idParams.extend({ validFrom: dateSchema }),
      response: schedules.one,
      errors: { 409: 'The change reaches into a locked month.' },
      async handle({ caller, params: { id, validFrom } }) {
        await changeSetUp(context, caller.actor, async (change) =>
          withdrawPattern(change, await requireSchedule(change.db, id), validFrom),
        );
        return { data: await resourceOf(await requireSchedule(db, id)) };
      },
    }),
    route({
      ...writing,
      method: 'DELETE',
      path: '/schedules/:id',
      summary: 'Remove a schedule that nobody has had',
      params: idParams,
      errors: { 409: 'Timesheets depend on it.' },
      handle: ({ caller, params: { id } }) =>
        changeSetUp(context, caller.actor, async ({ db: tx, record }) => {
          const { name } = await requireSchedule(tx, id);
          if (await tx.prisma.scheduleAssignment.findFirst({ where: { scheduleId: id } })) {
            const detail = 'People have or had this schedule, and their timesheets depend on it.';
            throw new ApiError(409, 'schedule_in_use', detail);
          }
          await tx.prisma.schedule.delete({ where: { id } });
          await record('schedule.removed', id, { name });
        }),
    }),
    route({
      ...writing,
      method: 'POST',
      path: '/schedule-assignments',
      summary: 'Give people a schedule, or none, from a date on',
      bodyLimit: 500_000,
      body: z.strictObject({
        personIds: z.array(z.guid().toLowerCase()).min(1, 'Choose at least one person').max(10_000),
        scheduleId: z.guid().toLowerCase().nullable(),
        validFrom: dateSchema,
        cycleStart: dateSchema
          .optional()
          .describe('A date on which a rotation is at its first day'),
      }),
      response: results.one,
      errors,
      handle: ({ caller, body }) =>
        changeSetUp(context, caller.actor, async (change) => {
          const schedule = body.scheduleId
            ? await requireSchedule(change.db, body.scheduleId)
            : null;
          const known = await change.db.prisma.person.count({
            where: { id: { in: body.personIds } },
          });
          if (known < new Set(body.personIds).size) throw notFound('person');
          const changed = await assign(change, { ...body, schedule });
          return { data: results.of('assignment', { changed }) };
        }),
    }),
  ];
}
