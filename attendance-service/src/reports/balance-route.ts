import { randomUUID } from 'node:crypto';
import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { idParams, notFound, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { dateSchema, toDateColumn } from '../sites/dates.ts';
import { lockedError } from '../sites/save.ts';

const MOST_MINUTES = 2000 * 60;

export function balanceRoute({ access, db, sites, clock, auditLog }: Context): Route {
  return route({
    method: 'POST',
    path: '/timesheets/:id/balance-entries',
    summary: 'Move a balance without work: an opening balance, or overtime that was paid out',
    description: 'An entry is never changed. To undo one, enter its opposite.',
    tag: 'Timesheets',
    access: access.hr,
    params: idParams,
    body: z.strictObject({
      date: dateSchema,
      minutes: z
        .int()
        .min(-MOST_MINUTES)
        .max(MOST_MINUTES)
        .refine(Boolean, forZod(msg`Enter more than nothing`)),
      reason: z
        .string()
        .trim()
        .min(1, forZod(msg`Give a reason`))
        .max(500),
    }),
    errors: { 409: 'The date is in a locked month.' },
    async handle({ caller, params: { id: personId }, body }) {
      await access.about(caller, personId, 'decide');
      const person = await db.prisma.person.findUnique({ where: { id: personId } });
      if (!person) throw notFound(msg`There is no such person.`);
      const site = (await sites.current()).of(person.site);
      if (site.locked && body.date <= site.locked.to) {
        const refusal = msg`An entry on ${{ day: body.date }} would change a locked month of ${{ site: site.name }}.`;
        throw lockedError(site, refusal, '/date');
      }
      const entry = { ...body, id: randomUUID(), personId, date: toDateColumn(body.date) };
      await db.transaction(async (tx) => {
        await tx.prisma.balanceEntry.create({
          data: { ...entry, enteredBy: caller.id, enteredAt: clock.now() },
        });
        await auditLog.record(tx, caller.actor, 'balance.entered', personId, body);
      });
    },
  });
}
