import type { Unchecked } from '@muster/api-client';
import type { Params } from 'react-router';
import { failureOf } from '../../src/api/refusal.ts';
import { unchecked } from './fields.ts';

export type Filters<Name extends string> = Record<`filter[${Name}]`, Unchecked>;

/** The filters for an API, from what `FilterBar` put in the page's address. */
export function filtersOf<Name extends string = never>(
  request: Request,
  ...names: Name[]
): Filters<NoInfer<Name>> {
  const given = new URL(request.url).searchParams;
  const pairs = names.map((name) => [`filter[${name}]`, given.get(name)?.trim() ?? '']);
  return Object.fromEntries(pairs) as Filters<Name>;
}

/** The same, with the page that `DataTable` put there. */
export function listQuery<Name extends string = never>(
  request: Request,
  ...names: Name[]
): Filters<NoInfer<Name>> & { 'page[after]': Unchecked } {
  const after = new URL(request.url).searchParams.get('after');
  return { ...filtersOf(request, ...names), 'page[after]': unchecked(after ?? '') };
}

/** Parts of the page's address, as the `params` of a call. By default, its `id`. */
export function paramsOf<Name extends string = 'id'>(
  { params }: { params: Params },
  ...names: Name[]
): Record<NoInfer<Name>, string> {
  const pairs = (names.length > 0 ? names : ['id']).map((name) => [name, params[name] ?? '']);
  return Object.fromEntries(pairs) as Record<Name, string>;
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
