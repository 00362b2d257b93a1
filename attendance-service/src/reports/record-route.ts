import { idParams, notFound, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { monthAround, rangeOf, rangeQuery } from './query.ts';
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
    params: z.object({ id: idParams.shape.id.or(z.literal('me')) }),
    query: rangeQuery,
    produces: ['application/json'],
    errors: {
      409: 'The records behind the timesheet have been altered, or are past their retention.',
    },
    async handle({ caller, params, query }) {
      const id = params.id === 'me' ? caller.id : params.id.toLowerCase();
      await access.about(caller, id, 'read');
      const person = await db.prisma.person.findUnique({ where: { id } });
      if (!person) throw notFound('person');
      const now = clock.now();
      const range = rangeOf(query, monthAround((await sites.cached()).of(person.site).dateAt(now)));
      const record = await db.transaction(async (tx) => {
        await tx.execute('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
        const reading = { db: tx, siteIndex: await sites.current(tx), now };
        return readTimesheetRecord(context, reading, id, range);
      });
      const body = await signer.sign(record);
      await auditLog.record(db, caller.actor, 'record.signed', id, { ...range });
      const label = (person.employeeNumber ?? person.name).replace(/[^\p{L}\p{N}]+/gu, '-');
      const name = `signed-record-${label}-${range.from}-${range.to}.json`;
      return { file: { type: 'application/json', name, body } };
    },
  });
}
