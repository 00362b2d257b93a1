import { page, pageQuery, resourceType, route, searchText } from '@muster/service-kit/http';
import type { Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Core } from '../../../core.ts';
import { historyEntry, historyOf } from './history.ts';

const entries = resourceType('history', historyEntry);

export function historyRoutes(core: Core): Route[] {
  return [
    route({
      method: 'GET',
      path: '/users/me/history',
      summary: 'List what happened to your account, newest first',
      tag: 'Your account',
      access: core.access.signedIn,
      query: z.object({
        ...pageQuery,
        'page[after]': z.guid().optional(),
        'filter[search]': searchText.default('').describe('An event or address.'),
      }),
      response: entries.page,
      async handle({ caller, query, request }) {
        const { 'page[size]': size, 'page[after]': after, 'filter[search]': search } = query;
        const rows = await historyOf(
          core,
          caller.person.id,
          { after, search, limit: size + 1 },
          request.say,
        );
        return page(request, rows, {
          size,
          cursorOf: ({ id }) => id,
          toResource: ({ id, ...entry }) => entries.of(id, entry),
        });
      },
    }),
  ];
}
