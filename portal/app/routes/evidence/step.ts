import type { RouteArgs } from '../../server/index.server.ts';

/** One step of the check that the evidence page runs. */
export async function action({ request, context }: RouteArgs): Promise<Response> {
  const given = new URL(request.url).searchParams;
  const query = { 'page[after]': given.get('after'), seal: given.get('seal') };
  return Response.json(await context.attendance.document('/verification', { query }));
}
