import { setTimeout as pause } from 'node:timers/promises';
import { applyOrRehearse, applyResults, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { applySchedules, scheduleDefinitionSchema } from '../schedules/apply.ts';
import { applySite, type Change, changeSetUp } from '../sites/change.ts';
import { siteDefinitionSchema } from '../sites/definition.ts';
import { SITES_STALE_MS } from '../sites/store.ts';

function listOf<Entry>(
  entry: z.ZodType<Entry>,
  field: string,
  keyOf: (entry: Entry) => string,
): z.ZodType<Entry[]> {
  return z
    .array(entry)
    .max(1000)
    .superRefine((entries, context) => {
      const keys = entries.map(keyOf);
      const index = keys.findIndex((key, place) => keys.indexOf(key) !== place);
      if (index < 0) return;
      context.addIssue({ code: 'custom', path: [index, field], message: 'This is listed twice' });
    })
    .default([]);
}

export function applyRoute(context: Context): Route {
  return route({
    method: 'POST',
    path: '/operator/apply',
    summary: 'Create or update sites and schedules, all or none',
    tag: 'Operator',
    access: context.access.operator,
    bodyLimit: 10_000_000,
    body: z.strictObject({
      sites: listOf(siteDefinitionSchema, 'key', (site) => site.key.toLowerCase()),
      schedules: listOf(scheduleDefinitionSchema, 'name', (schedule) => schedule.name),
      dryRun: z.boolean().default(false),
      expected: z
        .array(z.string())
        .default([])
        .describe('For a dry run: employee numbers that will exist by the real one'),
    }),
    response: applyResults.one,
    errors: { 409: 'A change would reach into a locked month.' },
    async handle({ caller, body: { sites, schedules, dryRun, expected } }) {
      const counts = await applyOrRehearse(
        dryRun,
        (inside) => changeSetUp(context, caller.actor, inside),
        async (change: Change) => {
          const sum = { created: 0, updated: 0, unchanged: 0 };
          for (const [index, site] of sites.entries()) {
            sum[await applySite(change, site, `/sites/${index}`)] += 1;
          }
          const outcomes = await applySchedules(change, schedules, new Set(dryRun ? expected : []));
          for (const outcome of outcomes) sum[outcome] += 1;
          return sum;
        },
      );
      const sitesChanged = !dryRun && sites.length > 0 && counts.created + counts.updated > 0;
      // By then every other replica has looked at the sites again.
      if (sitesChanged) await pause(SITES_STALE_MS);
      return { data: applyResults.of('apply', counts) };
    },
  });
}
