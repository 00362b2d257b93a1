import { msg } from '@muster/i18n/macro';
import { type Actor } from '@muster/service-kit/audit';
import { ApiError, notFound, route, type AccessRule } from '@muster/service-kit/http';
import type { Reply, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { requireSite } from '../sites/change.ts';
import { addDays, type DateRange, datesIn } from '../sites/dates.ts';
import { NO_SITE, type Site } from '../sites/site.ts';
import { todayAt } from '../sites/today.ts';
import type { Reading } from '../timesheets/read-records.ts';
import { readSheets, type Sheet, streamSheets } from '../timesheets/sheets.ts';
import { listPayroll, listStaff } from '../timesheets/staff.ts';
import { exportTypes, type Format, formatQuery, writeExport } from './export-file.ts';
import {
  fileNameOf,
  monthAround,
  personParams,
  rangeOf,
  rangeQuery,
  readingOf,
  staffQuery,
} from './query.ts';

const XLSX_ROWS = 1_000_000;

const personQuery = rangeQuery.extend(formatQuery.shape);
const siteQuery = personQuery.extend({
  'filter[site]': staffQuery.shape['filter[site]'].describe('Every site by default'),
});

/** Month by month, so that no more than a batch of people's month is ever in memory. */
async function* payroll(
  reading: Reading,
  sites: Site[],
  { from, to }: DateRange,
): AsyncGenerator<Sheet[]> {
  for (let first = from; first <= to; first = addDays(monthAround(first).to, 1)) {
    const end = monthAround(first).to;
    const range = { from: first, to: end < to ? end : to };
    for (const site of sites) {
      yield* streamSheets(reading, await listPayroll(reading.db, site, range), { range, site });
    }
  }
}

export function exportRoutes(context: Context): Route[] {
  const { access, db, auditLog } = context;

  async function send(
    actor: Actor,
    { of, label, range }: { of: string; label: string; range: DateRange },
    format: Format,
    batches: AsyncIterable<Sheet[]> | Sheet[][],
  ): Promise<Reply> {
    const detail = { ...range, format: format.format };
    await auditLog.record(db, actor, 'timesheet.exported', of, detail);
    const name = `${fileNameOf('timesheet', label, range)}.${format.format}`;
    return { file: { type: exportTypes[format.format], name, body: writeExport(batches, format) } };
  }

  async function exportSites(actor: Actor, query: z.output<typeof siteQuery>): Promise<Reply> {
    const reading = await readingOf(context);
    const key = query['filter[site]'];
    const range = rangeOf(query, monthAround(todayAt(reading, key)));
    const site = key === undefined ? undefined : requireSite(reading.siteIndex, key);
    if (query.format === 'xlsx' && query.per === 'day') {
      const limit = Math.ceil(XLSX_ROWS / datesIn(range).length);
      if ((await listStaff(db, { range, site }, { limit })).length === limit) {
        const detail = msg`That is more than a million rows, too many for XLSX. Export fewer days, or as CSV.`;
        throw new ApiError(400, 'too_many_rows', detail);
      }
    }
    const sites = site ? [site] : [...reading.siteIndex.all, NO_SITE];
    const of = site?.key ?? 'all';
    return send(actor, { of, label: of, range }, query, payroll(reading, sites, range));
  }

  const shared = {
    method: 'GET' as const,
    produces: Object.values(exportTypes).map((type) => type.replace(/;.*/, '')),
  };
  const forPayroll = (path: string, tag: string, rule: AccessRule<{ actor: Actor }>): Route =>
    route({
      ...shared,
      path,
      summary: 'Export the timesheets of a site for payroll',
      tag,
      access: rule,
      query: siteQuery,
      bulk: 'shared',
      handle: ({ caller, query }) => exportSites(caller.actor, query),
    });
  return [
    forPayroll('/timesheets/export', 'Month end', access.readAll),
    forPayroll('/operator/timesheet', 'Operator', access.operator),
    route({
      ...shared,
      path: '/timesheets/:id/export',
      summary: "Export one person's timesheet; `me` is yours",
      tag: 'Timesheets',
      access: access.self,
      params: personParams,
      query: personQuery,
      async handle({ caller, params, query }) {
        const id = params.id === 'me' ? caller.id : params.id;
        await access.about(caller, id, 'read');
        const person = await db.prisma.person.findUnique({ where: { id } });
        if (!person) throw notFound(msg`There is no such person.`);
        const reading = await readingOf(context);
        const today = reading.siteIndex.of(person.site).dateAt(reading.now);
        const range = rangeOf(query, monthAround(today));
        const sheets = await readSheets(reading, [person], { range });
        const { employeeNumber, name } = sheets[0]?.person ?? person;
        const label = employeeNumber ?? name;
        return send(caller.actor, { of: id, label, range }, query, [sheets]);
      },
    }),
  ];
}
