import { forZod, type Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { logStages, runStep, stepCursor, type Stage } from '@muster/service-kit/chained-log';
import { pageMeta, resourceType, route } from '@muster/service-kit/http';
import type { AccessRule, Reply, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { Tx } from '../runtime.ts';
import { findingSchema, type Finding } from './finding.ts';
import { logsOf, readLastSeal } from './seal.ts';
import { sealShape, showSeal } from './seal-resource.ts';
import { personStage } from './verify-people.ts';
import { rowStages } from './verify-rows.ts';
import { sealStage, type Periods } from './verify-seals.ts';

const checked = (what: string): z.ZodInt => z.int().describe(`${what} checked in this step.`);

const steps = resourceType(
  'verification-steps',
  z.object({
    facts: checked('Facts'),
    seals: checked('Seals'),
    rows: checked('Rows of rules, schedules, decisions and the like'),
    auditEntries: checked('Entries of the audit log'),
    findings: z.array(findingSchema).describe("Of a person's facts, only the first."),
    progress: z.number().describe('From 0 to 1.'),
    lastSeal: sealShape.nullable(),
  }),
);
const stepDocument = steps.one.extend({ meta: pageMeta });

const stepQuery = z.object({
  'page[after]': stepCursor,
  seal: z
    .string()
    .trim()
    .regex(
      /^[\w-]{43}$/,
      forZod(msg`A seal's hash has 43 letters, digits, hyphens and underscores.`),
    )
    .optional()
    .describe('The hash of a seal that was noted earlier, and must still be there.'),
});

/** The share of a check that goes to the facts, which outnumber all else. */
const FACTS_SHARE = 0.9;

/** Ids are random, so a person's id tells how far the check has come. */
function progressAt(cursor: string | null): number {
  if (cursor === null) return 1;
  const [stage, after = ''] = cursor.split(':');
  if (stage === 'person') return (FACTS_SHARE * parseInt(after.slice(0, 4), 16)) / 0x10000;
  return stage === 'seal' ? 0 : FACTS_SHARE;
}

export function verificationRoutes(context: Context, periods: Periods): Route[] {
  const { db, access } = context;

  async function step(
    query: z.output<typeof stepQuery>,
    say: Say,
  ): Promise<Reply<typeof stepDocument>> {
    const stages: Stage<Omit<Finding, 'personId' | 'intervalId'>, Tx>[] = [
      sealStage(context, periods, query.seal),
      personStage(context),
      ...rowStages(context.rowHistory),
      ...logsOf(context).flatMap(logStages),
    ];
    const lastSeal = await readLastSeal(db);
    const { counts, findings, nextCursor } = await runStep(db, stages, query['page[after]']);
    return {
      data: steps.of(query['page[after]'] ?? 'first', {
        facts: counts.facts ?? 0,
        seals: counts.seals ?? 0,
        rows: counts.rows ?? 0,
        auditEntries: counts.audit_log ?? 0,
        findings: findings.map((finding) => ({
          personId: null,
          intervalId: null,
          ...finding,
          message: say(finding.message),
        })),
        progress: progressAt(nextCursor),
        lastSeal: lastSeal && showSeal(lastSeal),
      }),
      meta: { nextCursor },
    };
  }

  const verification = (path: string, tag: string, rule: AccessRule<unknown>): Route =>
    route({
      method: 'GET',
      path,
      summary: 'Check the next part of the records',
      tag,
      access: rule,
      query: stepQuery,
      response: stepDocument,
      bulk: 'shared',
      handle: ({ query, request }) => step(query, request.say),
    });

  return [
    verification('/verification', 'Evidence', access.readAll),
    verification('/operator/verification', 'Operator', access.operator),
  ];
}
