import { msg } from '@muster/i18n/macro';
import { ApiError, idParams, resourceType, route } from '@muster/service-kit/http';
import type { ApiRequest, ResourceOf, Route } from '@muster/service-kit/http';
import { checkIfMatch, etagOf, taggedRoute, taggedType } from '@muster/service-kit/preconditions';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { unlessSmallCompany } from '../people/company-size.ts';
import type { Models } from '../runtime.ts';
import { changeSetUp, readSetUp } from '../sites/change.ts';
import { dateSchema, inForce } from '../sites/dates.ts';
import { nameSchema } from '../sites/definition.ts';
import { todayAt } from '../sites/today.ts';
import { checkWithdrawals, withdrawSchema } from '../sites/versions.ts';
import { assignmentRoutes } from './assignment-routes.ts';
import { patternSchema } from './pattern.ts';
import type { Schedule } from './plan.ts';
import { hoursEffectSchema, previewHours } from './preview.ts';
import { createSchedule, renameSchedule, savePattern, withdrawPattern } from './save.ts';
import { readSchedules, requireSchedule } from './store.ts';

const schedules = taggedType(
  'schedules',
  z.object({
    name: z.string(),
    today: z.string(),
    pattern: patternSchema.optional().describe('In force today'),
    versions: z.array(z.object({ validFrom: z.string(), pattern: patternSchema })),
  }),
);
const previews = resourceType('hours-previews', hoursEffectSchema);

const tag = 'Schedules';
const errors = { 409: 'The name is taken, or the change would reach into a locked month.' };

const scheduleEtag = ({ name, versions }: Schedule): string => etagOf([name, versions]);

async function requireUnchanged(
  models: Models,
  id: string,
  request: ApiRequest,
): Promise<Schedule> {
  const schedule = await requireSchedule(models, id);
  checkIfMatch(request, scheduleEtag(schedule));
  return schedule;
}

export function scheduleRoutes(context: Context): Route[] {
  const { access, db, sites, clock } = context;
  const writing = { tag, access: access.hr };

  async function resourceOf(schedule: Schedule): Promise<ResourceOf<typeof schedules>> {
    const { id, name, versions } = schedule;
    const today = todayAt({ siteIndex: await sites.cached(), now: clock.now() });
    const pattern = inForce(versions, today)?.pattern;
    return schedules.of(id, { name, today, pattern, versions }, scheduleEtag(schedule));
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
    taggedRoute({
      method: 'GET',
      path: '/schedules/:id',
      summary: 'A schedule with its hours, past and planned',
      tag,
      access: access.readAll,
      params: idParams,
      response: schedules.one,
      handle: async ({ params }) => ({
        data: await resourceOf(await requireSchedule(db.prisma, params.id)),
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
    taggedRoute({
      ...writing,
      method: 'PATCH',
      path: '/schedules/:id',
      summary: 'Rename a schedule, or give it new hours from a date until its next ones',
      params: idParams,
      body: z.strictObject({
        name: nameSchema.optional(),
        pattern: patternSchema.optional(),
        validFrom: dateSchema.optional().describe('Today by default'),
        withdraw: withdrawSchema,
      }),
      response: schedules.one,
      errors,
      async handle({ caller, params: { id }, body, request }) {
        await changeSetUp(context, caller.actor, async (change) => {
          const { name, pattern, validFrom = todayAt(change), withdraw } = body;
          const schedule = await requireUnchanged(change.db.prisma, id, request);
          checkWithdrawals(withdraw, schedule.versions, validFrom);
          if (name) await renameSchedule(change, schedule, name);
          if (pattern) await savePattern(change, schedule, { pattern, validFrom });
          for (const date of new Set(withdraw)) await withdrawPattern(change, schedule, date);
        });
        return { data: await resourceOf(await requireSchedule(db.prisma, id)) };
      },
    }),
    taggedRoute({
      ...writing,
      method: 'POST',
      path: '/schedules/:id/versions/preview',
      summary: 'Say what new hours would replace, and what would override them',
      params: idParams,
      body: z.strictObject({
        pattern: patternSchema,
        validFrom: dateSchema.optional().describe('Today by default'),
      }),
      response: previews.one,
      bulk: unlessSmallCompany(context, 'shared'),
      errors: { 409: 'The change would reach into a locked month.' },
      async handle({ params: { id }, body, request }) {
        const setUp = await readSetUp(context);
        const { pattern, validFrom = todayAt(setUp) } = body;
        const schedule = await requireUnchanged(db.prisma, id, request);
        return {
          data: previews.of(id, await previewHours(setUp, schedule, { pattern, validFrom })),
        };
      },
    }),
    taggedRoute({
      ...writing,
      method: 'DELETE',
      path: '/schedules/:id/versions/:validFrom',
      summary: 'Withdraw a change of hours, so that the earlier ones go on',
      params: idParams.extend({ validFrom: dateSchema }),
      response: schedules.one,
      errors: { 409: 'The change reaches into a locked month.' },
      async handle({ caller, params: { id, validFrom }, request }) {
        await changeSetUp(context, caller.actor, async (change) =>
          withdrawPattern(change, await requireUnchanged(change.db.prisma, id, request), validFrom),
        );
        return { data: await resourceOf(await requireSchedule(db.prisma, id)) };
      },
    }),
    taggedRoute({
      ...writing,
      method: 'DELETE',
      path: '/schedules/:id',
      summary: 'Remove a schedule that nobody has had',
      params: idParams,
      errors: { 409: 'Timesheets depend on it.' },
      handle: ({ caller, params: { id }, request }) =>
        changeSetUp(context, caller.actor, async ({ db: tx, record }) => {
          const { name } = await requireUnchanged(tx.prisma, id, request);
          if (await tx.prisma.scheduleAssignment.findFirst({ where: { scheduleId: id } })) {
            const detail = msg`People have or had this schedule, and their timesheets depend on it.`;
            throw new ApiError(409, 'schedule_in_use', detail);
          }
          await tx.prisma.schedule.delete({ where: { id } });
          await record('schedule.removed', id, { name });
        }),
    }),
    ...assignmentRoutes(context),
  ];
}
