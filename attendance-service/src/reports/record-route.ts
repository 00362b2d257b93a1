import { msg } from '@muster/i18n/macro';
import { inSnapshot } from '@muster/service-kit/database';
import { notFound, route, type Route } from '@muster/service-kit/http';
import type { Context } from '../context.ts';
import { fileNameOf, monthAround, personParams, rangeOf, rangeQuery } from './query.ts';
import { readTimesheetRecord } from './signed-timesheet.ts';

export function recordRoute(context: Context): Route {
  const { access, db, sites, clock, signer, auditLog } = context;
  return route({
    method: 'GET',
    path: '/timesheets/:id/record',
    summary: "Download a person's punches and figures, signed; `me` is yours",
    description: '`muster verify-record` checks the file with the key of `/evidence/key` alone.',
    tag: 'Evidence',
    access: access.self,
    params: personParams,
    query: rangeQuery,
    produces: ['application/json'],
    errors: {
      409: 'The records behind the timesheet have been altered, or are past their retention.',
    },
    async handle({ caller, params, query }) {
      const id = params.id === 'me' ? caller.id : params.id.toLowerCase();
      await access.about(caller, id, 'read');
      const person = await db.prisma.person.findUnique({ where: { id } });
      if (!person) throw notFound(msg`There is no such person.`);
      const now = clock.now();
      const range = rangeOf(query, monthAround((await sites.cached()).of(person.site).dateAt(now)));
      const record = await inSnapshot(db, async (tx) => {
        const reading = { db: tx, siteIndex: await sites.current(tx), now };
        return readTimesheetRecord(context, reading, id, range);
      });
      const body = await signer.sign(record);
      await auditLog.record(db, caller.actor, 'record.signed', id, { ...range });
      const name = `${fileNameOf('signed-record', person.employeeNumber ?? person.name, range)}.json`;
      return { file: { type: 'application/json', name, body } };
    },
  });
}
