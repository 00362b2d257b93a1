import { escapeLike } from '@muster/service-kit/database';
import { idParams, notFound, page, pageQuery, resourceType, route } from '@muster/service-kit/http';
import type { Reply, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import { groupName } from '../../../directory/groups.ts';
import type { Group } from '../../../directory/group-names.ts';
import type { Core } from '../../../core.ts';
import { personIds } from './change-person.ts';

const groupResources = resourceType('groups', z.object({ name: z.string(), members: z.int() }));
const named = z.strictObject({ name: groupName });
const TAKEN = { 409: 'Another group has this name.' };

type Row = Group & { members: number };

const SELECT = `SELECT id, name,
  (SELECT count(*)::int FROM group_members WHERE group_id = groups.id) AS members FROM groups`;

export function groupRoutes({ db, access, groups }: Core): Route[] {
  const reading = { tag: 'Groups', access: access.role('admin', 'auditor') };
  const writing = { tag: 'Groups', access: access.role('admin') };
  const one = { params: idParams, response: groupResources.one };

  async function read(groupId: string): Promise<Reply<typeof groupResources.one>> {
    const [row] = await db.query<Row>(`${SELECT} WHERE id = $1::uuid`, [groupId]);
    if (!row) throw notFound('group');
    const { id, ...attributes } = row;
    return { data: groupResources.of(id, attributes) };
  }

  return [
    route({
      ...reading,
      method: 'GET',
      path: '/groups',
      summary: 'List groups, by name',
      description: '`GET /users?filter[group]=` lists the members of one.',
      query: z.object({ ...pageQuery, 'filter[search]': z.string().trim().max(200).default('') }),
      response: groupResources.page,
      async handle({ query, request }) {
        const size = query['page[size]'];
        const rows = await db.query<Row>(
          `${SELECT} WHERE name > $1 AND name ILIKE $2 ORDER BY name LIMIT $3`,
          [query['page[after]'] ?? '', `%${escapeLike(query['filter[search]'])}%`, size + 1],
        );
        return page(request, rows, {
          size,
          cursorOf: ({ name }) => name,
          toResource: ({ id, ...attributes }) => groupResources.of(id, attributes),
        });
      },
    }),
    route({
      ...writing,
      method: 'POST',
      path: '/groups',
      summary: 'Create a group',
      body: named,
      status: 201,
      response: groupResources.one,
      errors: TAKEN,
      handle: async ({ caller, body }) =>
        read((await db.transaction((tx) => groups.create(tx, caller.actor, body.name))).id),
    }),
    route({
      ...reading,
      ...one,
      method: 'GET',
      path: '/groups/:id',
      summary: 'Read a group',
      handle: ({ params }) => read(params.id),
    }),
    route({
      ...writing,
      ...one,
      method: 'PATCH',
      path: '/groups/:id',
      summary: 'Rename a group',
      body: named,
      errors: TAKEN,
      async handle({ caller, params: { id }, body }) {
        await db.transaction((tx) => groups.rename(tx, caller.actor, id, body.name));
        return read(id);
      },
    }),
    route({
      ...writing,
      ...one,
      method: 'PATCH',
      path: '/groups/:id/members',
      summary: 'Add people to a group, or take them out',
      body: z.strictObject({ add: personIds.optional(), remove: personIds.optional() }),
      async handle({ caller, params: { id }, body }) {
        await db.transaction((tx) => groups.changeMembers(tx, caller.actor, id, body));
        return read(id);
      },
    }),
    route({
      ...writing,
      method: 'DELETE',
      path: '/groups/:id',
      summary: 'Delete a group',
      description: 'An app that admitted only this group then admits no one.',
      params: idParams,
      status: 204,
      handle: ({ caller, params }) =>
        db.transaction((tx) => groups.delete(tx, caller.actor, params.id)),
    }),
  ];
}
