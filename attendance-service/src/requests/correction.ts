import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError, notFound, refuseField } from '@muster/service-kit/http';
import { z } from 'zod';
import { applyFact, type Amendment, type Interval } from '../facts/interval.ts';
import { readInterval } from '../facts/rows.ts';
import { givenTime, instantOfGiven } from '../punches/given-time.ts';
import { refuseOverlap } from '../punches/overlap.ts';
import { MAX_BREAKS } from '../punches/rules.ts';
import type { Tx } from '../runtime.ts';
import { addDays, toDateColumn } from '../sites/dates.ts';
import type { Site, SiteIndex } from '../sites/site.ts';
import { amendmentOf } from './amend.ts';
import { refuseEndless } from './breaks.ts';
import { timesOf, type CorrectionDetail, type CorrectionRequest, type Times } from './request.ts';

export const correctionBody = z
  .strictObject({
    personId: z.guid().toLowerCase().optional().describe('Whose time; the caller by default.'),
    intervalId: z.guid().toLowerCase().optional().describe('Without it, an interval is added.'),
    inAt: givenTime.optional(),
    outAt: givenTime.optional(),
    breaks: z
      .array(z.strictObject({ start: givenTime, end: givenTime.nullable() }))
      .max(MAX_BREAKS)
      .optional()
      .describe('Replaces all breaks. Only one that is still running may have no end.'),
    remove: z.boolean().default(false),
    reason: z
      .string()
      .trim()
      .min(1, forZod(msg`Say why the record is wrong.`))
      .max(1000),
  })
  .refine(
    (body) => !body.remove || (body.intervalId && !body.inAt && !body.outAt && !body.breaks),
    {
      path: ['remove'],
      error: forZod(msg`A removal names an interval and no times.`),
    },
  );
type Body = z.output<typeof correctionBody>;

type Correction = Pick<CorrectionRequest, 'personId' | 'intervalId'> & {
  detail: Pick<CorrectionDetail, 'action' | 'site' | 'wanted'>;
};

export interface Outcome {
  kind: 'correction' | 'removal';
  amendment: Amendment;
  before: Interval | undefined;
  after: Interval;
  detail: CorrectionDetail;
  /** The site's dates that it touches. */
  from: string;
  to: string;
}

/** What approving a correction would do now. Call it with the person's chain locked. */
export async function outcomeOf(
  tx: Tx,
  siteIndex: SiteIndex,
  { personId, intervalId, detail: { action, site, wanted } }: Correction,
  now: Date,
): Promise<Outcome> {
  const before = await readInterval(tx, intervalId);
  if (before?.state === 'removed') {
    throw new ApiError(
      409,
      'interval_removed',
      msg`This interval has been removed. Add a new one.`,
    );
  }
  const kind = action === 'remove' ? 'removal' : 'correction';
  const amendment = kind === 'removal' ? {} : amendmentOf(siteIndex.of(site), before, wanted, now);
  const trial = { personId, seq: 0, subjectId: intervalId, at: now, site };
  const after = applyFact(before, {
    ...trial,
    kind,
    source: 'approval',
    detail: JSON.stringify(amendment),
  });
  if (kind === 'correction') await refuseOverlap(tx, after, now);

  const times = {
    before: before ? timesOf(before) : null,
    after: kind === 'removal' ? null : timesOf(after),
  };
  const [from = after.date, to = after.date] = [before?.date ?? after.date, after.date].sort();
  return {
    kind,
    amendment,
    before,
    after,
    from,
    to,
    detail: { action, site, wanted, timeZone: after.timeZone, ...times },
  };
}

function wantedIn(body: Body, site: Site, before: Interval | undefined): Partial<Times> {
  const read = (text: string, pointer: string, recorded?: Date | string | null): string =>
    instantOfGiven(text, site, pointer, recorded).toISOString();
  refuseEndless(body.breaks ?? [], !body.outAt && before?.breaks.at(-1)?.end === null);
  const breaks = body.breaks?.map(({ start, end }, index) => ({
    start: read(start, `/breaks/${index}/start`, before?.breaks[index]?.start),
    end: end && read(end, `/breaks/${index}/end`, before?.breaks[index]?.end),
  }));
  const given: Partial<Times> = {
    inAt: body.inAt && read(body.inAt, '/inAt', before?.inAt),
    outAt: body.outAt && read(body.outAt, '/outAt', before?.outAt),
    breaks: breaks?.sort((a, b) => a.start.localeCompare(b.start)),
  };
  const recorded: Partial<Times> = before ? timesOf(before) : {};
  return Object.fromEntries(
    Object.entries(given).filter(
      ([field, value]) => value && !isDeepStrictEqual(value, recorded[field as keyof Times]),
    ),
  );
}

/** Where a person worked by the end of the date of a given time. */
async function siteKeyAt(tx: Tx, personId: string, time: string): Promise<string | null> {
  const placement = await tx.prisma.placement.findFirst({
    where: { personId, validFrom: { lt: toDateColumn(addDays(time.slice(0, 10), 1)) } },
    orderBy: { validFrom: 'desc' },
  });
  return placement?.site ?? null;
}

/** Reads a request's body against what is recorded. */
export async function readCorrection(
  tx: Tx,
  siteIndex: SiteIndex,
  personId: string,
  body: Body,
): Promise<Correction> {
  if (!body.intervalId) {
    if (!body.inAt) throw refuseField('/inAt', 'invalid_request', msg`Say when the work began.`);
    const placed = await siteKeyAt(tx, personId, body.inAt);
    const site = siteIndex.of(placed);
    const wanted = wantedIn(body, site, undefined);
    const detail = { action: 'add', site: site.key ?? placed, wanted } as const;
    return { personId, intervalId: randomUUID(), detail };
  }
  const before = await readInterval(tx, body.intervalId);
  if (before?.personId !== personId) throw notFound(msg`There is no such interval.`);
  if (await tx.prisma.request.count({ where: { intervalId: before.id, status: 'pending' } })) {
    const detail = msg`A correction of this interval is already waiting. Withdraw that one first.`;
    throw new ApiError(409, 'already_requested', detail);
  }
  const { id: intervalId, site } = before;
  const wanted = wantedIn(body, siteIndex.of(site), before);
  return {
    personId,
    intervalId,
    detail: { action: body.remove ? 'remove' : 'change', site, wanted },
  };
}
