import { resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { unlessSmallCompany } from '../people/company-size.ts';
import { selfDecisionsIn, selfDecisionsShape } from '../requests/sole-decider.ts';
import { requireSite } from '../sites/change.ts';
import { monthSchema } from '../sites/dates.ts';
import { figuresSchema } from '../timesheets/day.ts';
import { approveMonth, lockMonth } from './close.ts';
import { blockerSchema, reviewMonth, sayBlockers } from './review.ts';
import { findSiteless, MOST_SITELESS } from './siteless.ts';

const signature = z.object({ name: z.string().nullable(), at: z.date() }).nullable();
const periods = resourceType(
  'periods',
  z.object({
    site: z.string(),
    siteName: z.string(),
    timeZone: z.string(),
    month: z.string(),
    state: z
      .enum(['open', 'approved', 'changed', 'locked'])
      .describe('`changed`: approved, but the figures are no longer the same'),
    approved: signature,
    locked: signature,
    people: z.int(),
    totals: figuresSchema,
    adjustments: z.int(),
    blockers: z.array(blockerSchema).describe('The first 200'),
    blockerCount: z.int(),
    exceptionCount: z.int().describe('Flags that nobody has accepted, and that block nothing'),
    siteless: z
      .array(z.object({ id: z.string(), name: z.string() }))
      .describe(`Up to ${MOST_SITELESS} people with hours in this month that belong to no site`),
    digest: z.string(),
    ...selfDecisionsShape,
  }),
);

export function periodRoutes(context: Context): Route[] {
  const { access, db, sites, clock } = context;
  const shared = { tag: 'Month end', params: z.object({ key: z.string(), month: monthSchema }) };

  const signed = (name?: string | null, at?: Date | null): z.output<typeof signature> =>
    at ? { name: name ?? null, at } : null;

  return [
    route({
      ...shared,
      method: 'GET',
      path: '/sites/:key/months/:month',
      summary: "A site's month: its totals, and what blocks it",
      access: access.readAll,
      bulk: unlessSmallCompany(context, 'shared'),
      response: periods.one,
      async handle({ caller, params: { key, month }, request }) {
        const reading = { db, siteIndex: await sites.current(), now: clock.now() };
        const site = requireSite(reading.siteIndex, key);
        const review = await reviewMonth(reading, site, month);
        const row = await db.prisma.period.findFirst({ where: { siteKey: site.key, month } });
        const approval = row?.digest === review.digest ? 'approved' : 'changed';
        return {
          data: periods.of(`${site.key}/${month}`, {
            site: site.key,
            siteName: site.name,
            timeZone: site.rulesAt(reading.now).timeZone,
            month,
            state: row?.lockedAt ? 'locked' : row ? approval : 'open',
            approved: signed(row?.approvedByName, row?.approvedAt),
            locked: signed(row?.lockedByName, row?.lockedAt),
            siteless: await findSiteless(reading, month),
            ...review,
            blockers: sayBlockers(review.blockers, request.say),
            ...(await selfDecisionsIn(db, caller, site.key, month)),
          }),
        };
      },
    }),
    route({
      ...shared,
      method: 'POST',
      path: '/sites/:key/months/:month/approve',
      summary: 'Approve the figures of a month',
      bulk: 'exclusive',
      access: access.hr,
      body: z.strictObject({
        digest: z
          .string()
          .max(100)
          .optional()
          .describe('Approve only if the figures still have it'),
      }),
      errors: { 409: 'Something blocks the month, its figures have changed, or it is locked.' },
      handle: ({ caller, params, body, request }) =>
        approveMonth(context, { ...params, caller, say: request.say }, body.digest),
    }),
    route({
      ...shared,
      method: 'POST',
      path: '/sites/:key/months/:month/lock',
      summary: 'Lock an approved month for good',
      bulk: 'exclusive',
      access: access.hr,
      query: z.object({
        digest: z
          .string()
          .max(100)
          .optional()
          .describe('Lock only if the approved figures have it'),
      }),
      errors: {
        409: 'The month is not approved as it stands, it is locked, or its rules were altered.',
      },
      handle: ({ caller, params, query, request }) =>
        lockMonth(context, { ...params, caller, say: request.say }, query.digest),
    }),
  ];
}
