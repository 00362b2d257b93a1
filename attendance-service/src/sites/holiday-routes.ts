import { resourceType, route, type Route } from '@muster/service-kit/http';
import { taggedRoute } from '@muster/service-kit/preconditions';
import { z } from 'zod';
import { requireSite } from './change.ts';
import { dateSchema } from './dates.ts';
import { holidaySchema, MAX_HOLIDAYS } from './definition.ts';
import { editing, editSite, params, type SiteContext, tag } from './edit.ts';
import { calendarDaySchema, MAX_ICS_BYTES, readCalendar } from './ics.ts';
import { saveHolidays } from './save.ts';

const previews = resourceType(
  'holiday-previews',
  z.object({
    holidays: z.array(calendarDaySchema.extend({ state: z.enum(['new', 'known', 'locked']) })),
    skipped: z.array(z.string()),
  }),
);

export function holidayRoutes(context: SiteContext): Route[] {
  const { access, sites, clock } = context;
  return [
    taggedRoute({
      ...editing,
      access: access.hr,
      method: 'PATCH',
      path: '/sites/:key/holidays',
      summary: 'Add, rename or remove holidays',
      params,
      bodyLimit: 1_000_000,
      body: z.strictObject({
        add: z.array(holidaySchema).max(MAX_HOLIDAYS).default([]),
        remove: z.array(dateSchema).max(MAX_HOLIDAYS).default([]),
      }),
      handle: ({ body, ...input }) =>
        editSite(context, input, ({ db }, site) => saveHolidays(db, site, body)),
    }),
    route({
      method: 'POST',
      path: '/sites/:key/holidays/preview',
      summary: 'Read the holidays in an ICS file, and save nothing',
      tag,
      access: access.hr,
      params,
      upload: true,
      bodyLimit: MAX_ICS_BYTES,
      bulk: 'shared',
      response: previews.one,
      async handle({ params: { key }, upload, request }) {
        const site = requireSite(await sites.current(), key);
        const year = Number(site.dateAt(clock.now()).slice(0, 4));
        const { holidays, skipped } = readCalendar(upload, year);
        const stateOf = (date: string): 'new' | 'known' | 'locked' =>
          site.holidays.has(date) ? 'known' : site.isLocked(date) ? 'locked' : 'new';
        const listed = holidays.map((day) => ({ ...day, state: stateOf(day.date) }));
        return {
          data: previews.of(site.key, { holidays: listed, skipped: skipped.map(request.say) }),
        };
      },
    }),
  ];
}
