import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { notFound, refuseField, route, type Route } from '@muster/service-kit/http';
import { after, DAY } from '@muster/service-kit/time';
import { z } from 'zod';
import type { Caller } from '../access/rules.ts';
import type { Context } from '../context.ts';
import { evidenceOf } from '../facts/evidence.ts';
import { PUNCH_KINDS } from '../facts/fact.ts';
import { lastPunchAt } from '../facts/interval.ts';
import { ambiguousTime, localTime, givenTime, instantOfGiven } from './given-time.ts';
import { refuseOverlap } from './overlap.ts';
import { answerTo, planPunch } from './punch.ts';
import { readPunchState, type PunchState } from './punch-state.ts';
import { attendances, type Attendance } from './resource.ts';

const MOST_DAYS_BACK = 62;

const bodySchema = z.strictObject({
  personId: z.guid().toLowerCase(),
  kind: z.enum(PUNCH_KINDS),
  at: givenTime.optional().describe("Now by default. Without an offset it is the site's time."),
  reason: z
    .string()
    .trim()
    .min(1, forZod(msg`Say why they could not punch themselves.`))
    .max(1000),
});
type Attestation = z.output<typeof bodySchema>;

function timeOf({ at: given }: Attestation, { site, latest }: PunchState, now: Date): Date {
  const last = latest && lastPunchAt(latest);
  if (!given) return last && last > now ? last : now;
  const at = instantOfGiven(given, site, '/at', last);
  if (at > now) throw refuseField('/at', 'in_the_future', msg`That time has not come yet.`);
  if (at < after(now, -MOST_DAYS_BACK * DAY)) {
    const detail = msg`That is over ${{ most: MOST_DAYS_BACK }} days ago. Ask for a correction instead.`;
    throw refuseField('/at', 'too_long_ago', detail);
  }
  if (last && at < last) {
    const time = localTime(last, latest.timeZone).replace('T', ' ');
    const detail = msg`Their last punch was at ${time}. Anything earlier needs a correction.`;
    throw refuseField('/at', 'before_last_punch', detail);
  }
  return at;
}

export function attestRoute(context: Context): Route {
  const { db, access, ledger, clock, auditLog } = context;

  /** Undefined where another punch came between. */
  async function attest(caller: Caller, body: Attestation): Promise<Attendance | undefined> {
    const { personId, kind, reason } = body;
    const state = await readPunchState(context, { personId, kind });
    const now = clock.now();
    const at = timeOf(body, state, now);
    const { latest } = state;
    // At the attested time, an interval that has been abandoned since was still running.
    if (latest?.state === 'abandoned' && at <= latest.abandonAt) latest.state = 'open';
    const planned = planPunch(context, state, kind, {
      ...evidenceOf(caller),
      source: 'attested',
      presence: 'attested',
      at,
      recordedAt: now,
      remarks: reason,
    });
    if (body.at) await refuseOverlap(db, planned.interval, at);
    return db.transaction(async (tx) => {
      if (!(await ledger.append(tx, planned.fact, planned.changed))) return undefined;
      const detail = { kind, at, intervalId: planned.interval.id };
      await auditLog.record(tx, caller.actor, 'punch.attested', personId, detail);
      return answerTo(state, planned);
    });
  }

  return route({
    method: 'POST',
    path: '/attendances/attest',
    summary: 'Record a punch for someone else, labelled as attested',
    tag: 'Punches',
    access: access.decide,
    body: bodySchema,
    status: 201,
    response: attendances.one,
    errorMeta: ambiguousTime,
    errors: { 409: 'The punch cannot follow the last one.' },
    async handle({ caller, body }) {
      await access.about(caller, body.personId, 'decide');
      if (!(await db.prisma.person.count({ where: { id: body.personId } })))
        throw notFound(msg`There is no such person.`);
      for (;;) {
        const data = await attest(caller, body);
        if (data) return { data };
      }
    },
  });
}
