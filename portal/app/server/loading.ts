import type { Params } from 'react-router';
import { failureOf } from '../../src/api/refusal.ts';
import type { Query } from '../../src/api/transport.ts';

/** The query for a list API, from what `FilterBar` and `DataTable` put in the page's address. */
export function listQuery(request: Request, ...filters: string[]): Query {
  const given = new URL(request.url).searchParams;
  const pairs = filters.map((name) => [`filter[${name}]`, given.get(name)?.trim()]);
  return { ...(Object.fromEntries(pairs) as Query), 'page[after]': given.get('after') };
}

/** A part of the page's address, made safe as a part of an API's path. */
export function param({ params }: { params: Params }, name = 'id'): string {
  return encodeURIComponent(params[name] ?? '');
}

/** For what a page can do without: gives undefined when the call fails with one of `statuses`. */
export async function unless<Value>(
  statuses: number[],
  call: Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await call;
  } catch (error) {
    if (statuses.includes(failureOf(error)?.status ?? 0)) return undefined;
    throw error;
  }
}

/** Gives undefined while the attendance service is away, or where it is not in use. */
export function unlessAbsent<Value>(call: Promise<Value>): Promise<Value | undefined> {
  return unless([404, 502, 503, 504], call);
}
