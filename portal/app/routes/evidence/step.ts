import type { RouteArgs } from '../../server/index.server.ts';

/** One step of the check that a page runs. */
export async function action({ request, context }: RouteArgs): Promise<Response> {
  const given = new URL(request.url).searchParams;
  const query = { 'page[after]': given.get('after') };
  return Response.json(
    given.get('of') === 'identity'
      ? await context.identity.document('/verification', { query, bulk: true })
      : await context.attendance.document('/verification', {
          query: { ...query, seal: given.get('seal') },
          bulk: true,
        }),
  );
}
