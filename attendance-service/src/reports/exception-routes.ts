import { notFound, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { addDays, dateSchema, toDateColumn } from '../sites/dates.ts';
import { NO_SITE } from '../sites/site.ts';
import { EXCEPTIONS } from '../timesheets/day.ts';
import { openExceptions } from '../timesheets/exceptions.ts';
import { readSheets } from '../timesheets/sheets.ts';
import { findStaff } from '../timesheets/staff.ts';
import { rangeOf, rangeQuery, readingOf, scanQuery, staffFilterOf, staffQuery } from './query.ts';
import { scanPage } from './scan.ts';

const flagSchema = z.enum(EXCEPTIONS);
const exceptions = resourceType(
  'exceptions',
  z.object({
    personId: z.string(),
    personName: z.string(),
    date: z.string(),
    flag: flagSchema,
    lateMinutes: z.int(),
    timeZone: z.string(),
    intervalId: z.string().nullable().describe("The one without a check-out, or the day's first"),
  }),
);

const tag = 'Timesheets';

export function exceptionRoutes(context: Context): Route[] {
  const { access, db, auditLog } = context;
  return [
    route({
      method: 'GET',
      path: '/exceptions',
      summary: 'Flagged days that nobody has accepted, by name; the last 31 days by default',
      description: 'A page can be short, or empty, and still have a next one.',
      tag,
      access: access.oversee,
      query: z.object({
        ...rangeQuery.shape,
        ...staffQuery.shape,
        ...scanQuery,
        'filter[flag]': flagSchema.optional(),
      }),
      response: exceptions.page,
      async handle({ caller, query, request }) {
        const reading = await readingOf(context);
        const today = NO_SITE.dateAt(reading.now);
        const range = rangeOf(query, { from: addDays(today, -31), to: addDays(today, 1) });
        const filter = staffFilterOf(caller, query, reading.siteIndex, range);
        const wanted = query['filter[flag]'];
        return scanPage(db, request, {
          filter,
          size: query['page[size]'],
          after: query['page[after]'],
          async rowsOf(people) {
            const sheets = await readSheets(reading, people, filter);
            const open = await openExceptions(reading, sheets, range);
            return open
              .filter(({ flag }) => !wanted || flag === wanted)
              .map(({ person, day: { date, lateMinutes, timeZone, intervals }, flag }) => {
                const interval = intervals.find(({ outAt }) => outAt === null) ?? intervals[0];
                const resource = exceptions.of(`${person.id}/${date}/${flag}`, {
                  personId: person.id,
                  personName: person.name,
                  date,
                  flag,
                  lateMinutes,
                  timeZone,
                  intervalId: interval?.id ?? null,
                });
                return { person, key: date + EXCEPTIONS.indexOf(flag), resource };
              });
          },
        });
      },
    }),
    route({
      method: 'POST',
      path: '/exceptions/accept',
      summary: 'Let a flagged day stand as it is',
      description: 'No figure changes: a missing check-out that is accepted counts no hours.',
      tag,
      access: access.decide,
      body: z.strictObject({
        personId: z.guid().toLowerCase(),
        date: dateSchema,
        flag: flagSchema,
        note: z.string().trim().max(1000).optional(),
      }),
      async handle({ caller, body: { personId, ...detail } }) {
        await access.about(caller, personId, 'decide');
        const reading = await readingOf(context);
        const person = await findStaff(db, personId);
        const range = { from: detail.date, to: detail.date };
        const [sheet] = person ? await readSheets(reading, [person], { range }) : [];
        if (!sheet?.days.some(({ flags }) => flags.includes(detail.flag)))
          throw notFound('exception');

        const row = { ...detail, personId, date: toDateColumn(detail.date) };
        await db.transaction(async (tx) => {
          const { count } = await tx.prisma.acceptedException.createMany({
            data: [{ ...row, acceptedBy: caller.id, acceptedAt: reading.now }],
            skipDuplicates: true,
          });
          if (count === 0) return;
          await auditLog.record(tx, caller.actor, 'exception.accepted', personId, detail);
        });
      },
    }),
  ];
}
