import { z } from 'zod';
import { createDocument } from 'zod-openapi';
import type { ZodOpenApiOperationObject, ZodOpenApiPathsObject } from 'zod-openapi';
import type { Route } from './route.ts';
import { JSON_API } from './serve-route.ts';

export type OpenApiDocument = ReturnType<typeof createDocument>;

const errorObject = z.object({
  status: z.string(),
  code: z.string(),
  title: z.string(),
  detail: z.string(),
  source: z
    .object({ pointer: z.string(), parameter: z.string(), header: z.string() })
    .partial()
    .optional(),
});
const errorDocument = z.object({ errors: z.array(errorObject) }).meta({ id: 'Errors' });

const ifMatch = z.object({
  'If-Match': z.string().optional().describe('Act only if the record still has this `ETag`.'),
});

const binary = { schema: { type: 'string', format: 'binary' } } as const;

/** A `Date` is sent as JSON spells it. */
const { format, pattern } = z.toJSONSchema(z.iso.datetime());

function refusalsOf(route: Route): Record<number, string | undefined> {
  return {
    ...((route.body || route.query) && { 400: 'The body or query is not valid.' }),
    ...(route.access.credentials.length > 0 && {
      401: 'The credential is missing or dead, or the proof is too low or too old.',
      403: 'The caller may not do this.',
    }),
    ...(route.bulk && { 422: 'The work went past its limit of time or memory.' }),
    429: 'Too many requests; see Retry-After.',
    ...route.errors,
  };
}

function toOperation(route: Route): ZodOpenApiOperationObject {
  const content = {
    ...(route.response && { [JSON_API]: { schema: route.response } }),
    ...Object.fromEntries((route.produces ?? []).map((type) => [type, binary])),
    ...(route.line && { 'application/x-ndjson': { schema: route.line } }),
  };
  const empty = Object.keys(content).length === 0;
  const schema = route.errorMeta
    ? z.object({ errors: z.array(errorObject.extend({ meta: route.errorMeta.optional() })) })
    : errorDocument;
  const refusals = Object.entries(refusalsOf(route)).map(([status, description]) => [
    status,
    { description, content: { [JSON_API]: { schema } } },
  ]);
  return {
    summary: route.summary,
    description: [route.description, `Who may: ${route.access.description}`].join('\n\n').trim(),
    tags: [route.tag],
    security: route.access.credentials.map((name) => ({ [name]: [] })),
    requestParams: {
      ...(route.errors?.[412] && { header: ifMatch }),
      ...(route.params && { path: route.params as z.ZodObject }),
      ...(route.query && { query: route.query as z.ZodObject }),
    },
    ...(route.body && { requestBody: { content: { 'application/json': { schema: route.body } } } }),
    ...(route.upload && { requestBody: { content: { 'application/octet-stream': binary } } }),
    responses: {
      [route.status ?? (empty ? 204 : 200)]: { description: 'Done.', ...(!empty && { content }) },
      ...Object.fromEntries(refusals),
    },
  };
}

export function describeApi(title: string, baseUrl: string, routes: Route[]): OpenApiDocument {
  const paths: ZodOpenApiPathsObject = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: toOperation(route) };
  }
  return createDocument(
    {
      openapi: '3.1.0',
      info: { title, version: '1' },
      servers: [{ url: baseUrl }],
      paths,
      components: {
        securitySchemes: {
          bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
          cookie: { type: 'apiKey', in: 'cookie', name: 'muster_session' },
          basic: { type: 'http', scheme: 'basic' },
          operator: { type: 'http', scheme: 'bearer', description: 'MUSTER_OPERATOR_TOKEN' },
        },
      },
    },
    {
      allowEmptySchema: { unknown: true, any: true, pipe: true, transform: true, custom: true },
      override({ zodSchema, jsonSchema }) {
        if (zodSchema instanceof z.ZodDate) Object.assign(jsonSchema, { format, pattern });
      },
    },
  );
}
