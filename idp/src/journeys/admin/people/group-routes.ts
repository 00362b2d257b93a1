import { escapeLike } from '@muster/service-kit/database';
import {
  idParams,
  notFound,
  page,
  pageQuery,
  resourceType,
  route,
  searchText,
} from '@muster/service-kit/http';
import type { Reply, ResourceOf, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Core } from '../../../core.ts';
import { groupName } from '../../../directory/groups.ts';
import type { Group } from '../../../generated/prisma/client.ts';
import { personIds } from './change-person.ts';

const groupResources = resourceType('groups', z.object({ name: z.string(), members: z.int() }));
const named = z.strictObject({ name: groupName });
const TAKEN = { 409: 'Another group has this name.' };

export function groupRoutes({ db, access, groups }: Core): Route[] {
  const reading = { tag: 'Groups', access: access.role('admin', 'auditor') };
  const writing = { tag: 'Groups', access: access.role('admin') };
  const one = { params: idParams, response: groupResources.one };

  // Prisma's `_count` would count the members of every group, whatever the page.
  async function withCounts(found: Group[]): Promise<ResourceOf<typeof groupResources>[]> {
    const where = { groupId: { in: found.map(({ id }) => id) } };
    const counted = await db.prisma.groupMember.groupBy({ by: 'groupId', where, _count: true });
    const members = new Map(counted.map(({ groupId, _count }) => [groupId, _count]));
    return found.map(({ id, name }) =>
      groupResources.of(id, { name, members: members.get(id) ?? 0 }),
    );
  }

  async function read(id: string): Promise<Reply<typeof groupResources.one>> {
    const [data] = await withCounts(await db.prisma.group.findMany({ where: { id } }));
    if (!data) throw notFound('group');
    return { data };
  }

  return [
    route({
      ...reading,
      method: 'GET',
      path: '/groups',
      summary: 'List groups, by name',
      description: '`GET /users?filter[group]=` lists the members of one.',
      query: z.object({ ...pageQuery, 'filter[search]': searchText.default('') }),
      response: groupResources.page,
      async handle({ query, request }) {
        const size = query['page[size]'];
        const contains = escapeLike(query['filter[search]']);
        const found = await db.prisma.group.findMany({
          where: {
            name: { gt: query['page[after]'] },
            AND: { name: { contains, mode: 'insensitive' } },
          },
          orderBy: { name: 'asc' },
          take: size + 1,
        });
        return page(request, await withCounts(found), {
          size,
          cursorOf: ({ attributes }) => attributes.name,
          toResource: (resource) => resource,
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
      handle: ({ caller, params }) =>
        db.transaction((tx) => groups.delete(tx, caller.actor, params.id)),
    }),
  ];
}
