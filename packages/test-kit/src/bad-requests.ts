import type { Route } from '@muster/service-kit/http';
import fc from 'fast-check';
import type { Prober } from './access-table.ts';
import { damaged, FUZZ } from './fuzz.ts';
import type { TestRequest } from './http-client.ts';
import { chooser, validSample, withInvalidPart } from './schema-samples.ts';
import type { Known, Schema } from './schema-samples.ts';

interface Operation {
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: { content: Record<string, { schema: Schema }> };
}

interface Plan {
  /** The service's `openapi.json`. */
  document: { paths: Record<string, Record<string, Operation>> };
  route: Route;
  /** As someone whom the route admits. */
  send: Prober;
  known: Known;
  /** Valid files, for a route that takes one. */
  files: (string | Uint8Array)[];
}

const ROUNDS = 12;

function schemaOf({ parameters = [] }: Operation, place: string): Schema {
  const here = parameters.filter((parameter) => parameter.in === place);
  return {
    type: 'object',
    properties: Object.fromEntries(here.map(({ name, schema }) => [name, schema])),
    required: here.filter(({ required }) => required).map(({ name }) => name),
  };
}

const asText = (value: unknown): string =>
  Buffer.from(typeof value === 'string' ? value : JSON.stringify(value)).toString();

function draw({ document, route, known, files }: Plan, round: number): [string, TestRequest] {
  const template = route.path.replace(/:(\w+)/g, '{$1}');
  const operation = document.paths[template]?.[route.method.toLowerCase()];
  if (!operation) throw new Error(`The OpenAPI document lacks ${route.method} ${template}.`);
  const seed = `${FUZZ.seed} ${route.method} ${route.path} ${round}`;
  const choose = chooser(seed);
  const bodySchema = operation.requestBody?.content['application/json']?.schema;
  const parts = {
    params: validSample(schemaOf(operation, 'path'), route.params, known, seed),
    query: validSample(schemaOf(operation, 'query'), route.query, known, seed),
    body: bodySchema && validSample(bodySchema, route.body, known, seed),
  };
  // Two requests in three pass the route's checks, so that they reach its handler.
  const present = (['params', 'query', 'body'] as const).filter((part) => route[part]);
  if (round % 3 === 2 && present.length > 0) {
    const part = choose('part', present);
    parts[part] = withInvalidPart(parts[part], choose);
  }

  const params = new Map(Object.entries(parts.params ?? {}));
  const path = route.path.replace(/:(\w+)/g, (_, name: string) =>
    encodeURIComponent(asText(params.get(name) ?? null) || ' '),
  );
  const query = Object.entries(parts.query ?? {}).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, asText(value)]),
  );
  const url = `${path}?${new URLSearchParams(query)}`;
  if (!route.upload) return [url, { json: parts.body }];
  const [file = []] = fc.sample(damaged(files), { seed: FUZZ.seed * 1000 + round, numRuns: 1 });
  return [url, { body: new Uint8Array(file) }];
}

/**
 * Sends a route requests made from its OpenAPI entry. Gives those that the service failed on, and
 * whether any got past authorization and validation, without which the rest proves nothing.
 */
export async function sendBadRequests(plan: Plan): Promise<{ faults: string[]; reached: boolean }> {
  const verb = plan.route.method.toLowerCase() as Parameters<Prober>[0];
  const sent = new Set<string>();
  const faults: string[] = [];
  let reached = false;
  for (let round = 0; round < ROUNDS * FUZZ.times; round++) {
    const [url, request] = draw(plan, round);
    const shown = `${url} ${JSON.stringify(request.json ?? Buffer.from(request.body ?? '').toString('latin1')) ?? ''}`;
    if (sent.has(shown)) continue;
    sent.add(shown);
    const { status, code = '' } = await plan.send(verb, url, request);
    if (status >= 500)
      faults.push(`${status} for ${shown.replace(/(.)\1{40,}/gu, '$1…').slice(0, 600)}`);
    reached ||= !/^(invalid_(request|text|token|client)|no_session|insufficient_\w+)$/.test(code);
  }
  return { faults, reached };
}
