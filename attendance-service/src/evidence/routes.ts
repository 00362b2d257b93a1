import { escapeLike } from '@muster/service-kit/database';
import {
  page,
  pageMeta,
  pageQuery,
  resourceType,
  route,
  searchText,
} from '@muster/service-kit/http';
import type { AccessRule, Reply, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { findingSchema, instantOf } from './finding.ts';
import { readLastSeal, type Seal, type SealKind } from './seal.ts';
import { verifyPeople } from './verify-people.ts';
import { findMissingSeals, verifySeals, type Periods } from './verify-seals.ts';

const sealShape = z.object({
  number: z.int(),
  at: z.iso.datetime().nullable(),
  kind: z.enum(['daily', 'period', 'retention']),
  subject: z.string(),
  hash: z.string(),
});
const seals = resourceType('seals', sealShape);

const stepShape = z.object({
  facts: z.int().describe('Checked in this step.'),
  seals: z.int().describe('Checked in this step.'),
  findings: z.array(findingSchema).describe('For a person, only the first.'),
  progress: z.number().describe('From 0 to 1.'),
  lastSeal: sealShape.nullable(),
});
const steps = resourceType('verification-steps', stepShape);

const stepDocument = steps.one.extend({ meta: pageMeta });

const stepQuery = z.object({
  'page[after]': z
    .string()
    .regex(
      /^(seal:-?\d{1,9}|person:[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})$/,
      'Use `meta.nextCursor`.',
    )
    .optional()
    .describe('`meta.nextCursor` of the last step. The check is complete when that is null.'),
  seal: z
    .string()
    .trim()
    .regex(/^[\w-]{43}$/, "A seal's hash has 43 letters, digits, hyphens and underscores.")
    .optional()
    .describe('The hash of a seal that was noted earlier, and must still be there.'),
});

const show = ({ number, at, kind, subject, hash }: Seal): z.output<typeof sealShape> => ({
  number,
  at: instantOf(at),
  kind: kind as SealKind,
  subject,
  hash,
});

export function evidenceRoutes(context: Context, periods: Periods): Route[] {
  const { db, access } = context;

  /** Seals first, then people by id. Ids are random, so an id tells how far the check has come. */
  async function step(query: z.output<typeof stepQuery>): Promise<Reply<typeof stepDocument>> {
    const [stage, after = null] = query['page[after]']?.split(':') ?? [];
    const lastSeal = await readLastSeal(db);
    const findings = stage ? [] : await findMissingSeals(context, periods, query.seal);
    const reply = (
      nextCursor: string | null,
      done: Partial<z.output<typeof stepShape>>,
    ): Reply<typeof stepDocument> => ({
      data: steps.of(query['page[after]'] ?? 'first', {
        facts: 0,
        seals: 0,
        progress: 0,
        lastSeal: lastSeal ? show(lastSeal) : null,
        ...done,
        findings: [...findings, ...(done.findings ?? [])],
      }),
      meta: { nextCursor },
    });

    if (stage !== 'person') {
      const { last, ...done } = await verifySeals(context, periods, after ? Number(after) : null);
      if (last !== null) return reply(`seal:${last}`, done);
    }
    const { last, ...done } = await verifyPeople(context, stage === 'person' ? after : null);
    const progress = last ? parseInt(last.slice(0, 4), 16) / 0x10000 : 1;
    return reply(last && `person:${last}`, { ...done, progress });
  }

  const verification = (path: string, tag: string, rule: AccessRule<unknown>): Route =>
    route({
      method: 'GET',
      path,
      summary: 'Check the next part of the seals and chains',
      tag,
      access: rule,
      query: stepQuery,
      response: stepDocument,
      handle: ({ query }) => step(query),
    });

  return [
    verification('/verification', 'Evidence', access.readAll),
    verification('/operator/verification', 'Operator', access.operator),
    route({
      method: 'GET',
      path: '/seals',
      summary: 'List the seals, newest first',
      tag: 'Evidence',
      access: access.readAll,
      query: z.object({
        ...pageQuery,
        'page[after]': z.coerce.number().int().min(0).max(1e9).optional(),
        'filter[search]': searchText.default('').describe('In subject or hash.'),
      }),
      response: seals.page,
      async handle({ query, request }) {
        const size = query['page[size]'];
        const search = escapeLike(query['filter[search]']);
        const rows = await db.prisma.seal.findMany({
          where: {
            number: { lt: query['page[after]'] },
            OR: [
              { subject: { contains: search, mode: 'insensitive' } },
              { hash: { startsWith: search } },
            ],
          },
          orderBy: { number: 'desc' },
          take: size + 1,
        });
        return page(request, rows, {
          size,
          cursorOf: ({ number }) => String(number),
          toResource: (seal) => seals.of(String(seal.number), show(seal)),
        });
      },
    }),
  ];
}
