import { msg } from '@muster/i18n/macro';
import { escapeLike } from '@muster/service-kit/database';
import {
  anyone,
  notFound,
  page,
  pageQuery,
  resourceType,
  route,
  searchText,
} from '@muster/service-kit/http';
import type { Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { unlessSmallCompany } from '../people/company-size.ts';
import { notIntact } from './require-intact.ts';
import { sealShape, showSeal } from './seal-resource.ts';
import { keyFile, signSeal } from './signed-seal.ts';

const seals = resourceType('seals', sealShape);

export function sealRoutes(context: Context): Route[] {
  const { db, access } = context;
  return [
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
          toResource: (seal) => seals.of(String(seal.number), showSeal(seal)),
        });
      },
    }),
    route({
      method: 'GET',
      path: '/seals/:id/record',
      summary: 'Download a seal, signed with the published key',
      tag: 'Evidence',
      access: access.readAll,
      params: z.object({
        id: z
          .string()
          .regex(/^\d{1,9}$/)
          .describe("The seal's number"),
      }),
      produces: ['application/json'],
      errors: { 409: 'The seal has been altered.' },
      bulk: unlessSmallCompany(context, 'shared'),
      async handle({ params }) {
        const number = Number(params.id);
        const seal = await db.prisma.seal.findUnique({ where: { number } });
        if (!seal) throw notFound(msg`There is no such seal.`);
        const file = await signSeal(context, seal);
        if (!file) throw notIntact(msg`Seal ${number} is not intact, so Muster does not sign it.`);
        return { file };
      },
    }),
    route({
      method: 'GET',
      path: '/evidence/key',
      summary: 'Download the public key of signed seals and records',
      description: 'An Ed25519 key in PEM. It never changes.',
      tag: 'Evidence',
      access: anyone,
      produces: ['application/x-pem-file'],
      handle: async () => ({ file: keyFile(context) }),
    }),
  ];
}
