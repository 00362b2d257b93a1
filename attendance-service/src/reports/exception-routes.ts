import { msg } from '@muster/i18n/macro';
import { ApiError, notFound, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Caller } from '../access/rules.ts';
import type { Context } from '../context.ts';
import { isSoleDecider, mayDecideAlone } from '../requests/sole-decider.ts';
import { addDays, BEGINNING, type DateRange, dateSchema, toDateColumn } from '../sites/dates.ts';
import { NO_SITE } from '../sites/site.ts';
import { type Exception, EXCEPTIONS } from '../timesheets/day.ts';
import { openExceptions } from '../timesheets/exceptions.ts';
import { readSheets } from '../timesheets/sheets.ts';
import { findStaff } from '../timesheets/staff.ts';
import { flaggedInterval } from './flagged-interval.ts';
import {
  MOST_DAYS,
  rangeOf,
  rangeQuery,
  readingOf,
  scanQuery,
  staffFilterOf,
  staffQuery,
} from './query.ts';
import { laneOfPage, scanPage } from './scan.ts';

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
    intervalId: z.string().nullable().describe('The one that the flag is about'),
    selfAcceptable: z
      .boolean()
      .optional()
      .describe("The caller's own missing check-out, which nobody else could accept"),
  }),
);

const tag = 'Timesheets';

const isOwnCheckOut = (caller: Caller, personId: string, flag: Exception): boolean =>
  personId === caller.id && flag === 'missing-check-out';

/** From a date until today, or the year up to a date. With neither, the last 31 days. */
function queueRange(query: z.output<typeof rangeQuery>, today: string): DateRange {
  const { 'filter[month]': month, 'filter[from]': from, 'filter[to]': to } = query;
  // Some sites are a day ahead of UTC.
  const latest = addDays(today, 1);
  const yearUpTo = (last: string): string => addDays(last, 1 - MOST_DAYS);
  if (!month && to && !from)
    return { from: yearUpTo(to) < BEGINNING ? BEGINNING : yearUpTo(to), to };
  if (month || to || !from) return rangeOf(query, { from: addDays(today, -31), to: latest });
  if (from >= yearUpTo(latest)) return { from, to: from > latest ? from : latest };
  const detail = msg`At most ${{ most: MOST_DAYS }} days are shown at a time, so give the last day too.`;
  throw new ApiError(400, 'invalid_request', detail, { source: { parameter: 'filter[to]' } });
}

export function exceptionRoutes(context: Context): Route[] {
  const { access, db, auditLog } = context;
  return [
    route({
      method: 'GET',
      path: '/exceptions',
      summary: 'Flagged days that nobody has accepted, by name; the last 31 days by default',
      description:
        '`filter[from]` alone runs until today, and `filter[to]` alone goes back a year. A page can be short, or empty, and still have a next one.',
      tag,
      access: access.oversee,
      query: z.object({
        ...rangeQuery.shape,
        ...staffQuery.shape,
        ...scanQuery,
        'filter[flag]': flagSchema.optional(),
      }),
      response: exceptions.page,
      bulk: laneOfPage(context),
      async handle({ caller, query, request }) {
        const reading = await readingOf(context);
        const range = queueRange(query, NO_SITE.dateAt(reading.now));
        const soleDecider = await isSoleDecider(db, caller);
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
              .map(({ person, day, flag }) => {
                const { date, lateMinutes, timeZone } = day;
                const { restMinutes } = reading.siteIndex.of(day.site).rulesOn(date);
                const interval = flaggedInterval(day, flag, restMinutes);
                const selfAcceptable = soleDecider && isOwnCheckOut(caller, person.id, flag);
                const resource = exceptions.of(`${person.id}/${date}/${flag}`, {
                  personId: person.id,
                  personName: person.name,
                  date,
                  flag,
                  lateMinutes,
                  timeZone,
                  intervalId: interval?.id ?? null,
                  ...(selfAcceptable && { selfAcceptable }),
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
        const selfDecided =
          isOwnCheckOut(caller, personId, detail.flag) && (await mayDecideAlone(context, caller));
        if (!selfDecided) await access.about(caller, personId, 'decide');
        const reading = await readingOf(context);
        const person = await findStaff(db, personId);
        const range = { from: detail.date, to: detail.date };
        const [sheet] = person ? await readSheets(reading, [person], { range }) : [];
        if (!sheet?.days.some(({ flags }) => flags.includes(detail.flag)))
          throw notFound(msg`There is no such exception.`);

        const row = { ...detail, personId, date: toDateColumn(detail.date) };
        await db.transaction(async (tx) => {
          const { count } = await tx.prisma.acceptedException.createMany({
            data: [{ ...row, acceptedBy: caller.id, acceptedAt: reading.now }],
            skipDuplicates: true,
          });
          // Where someone else was first, the audit log still keeps this caller's note.
          if (count === 0) {
            if (!detail.note) return;
            if (await tx.prisma.acceptedException.findFirst({ where: row })) return;
          }
          await auditLog.record(tx, caller.actor, 'exception.accepted', personId, {
            ...(selfDecided && { selfDecided }),
            ...detail,
          });
        });
      },
    }),
  ];
}
