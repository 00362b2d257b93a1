import type { Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { idParams, notFound, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Caller } from '../../../access/callers/caller.ts';
import type { Core } from '../../../core.ts';
import { MOST_SHOWN, ownSession, sessionsOf } from './own-sessions.ts';

const ownSessions = resourceType('sessions', ownSession);
const tag = 'Your account';

export function ownSessionRoutes(core: Core): Route[] {
  const { db, access, sessions } = core;
  const shared = { tag, access: access.signedIn };
  const REASON = 'ended by its owner';

  async function one(
    caller: Caller,
    say: Say,
    wanted: string,
  ): Promise<z.infer<typeof ownSession>> {
    const [found] = await sessionsOf(core, caller, say, wanted);
    if (!found) throw notFound(msg`There is no such session.`);
    const { id: _id, ...shown } = found;
    return shown;
  }

  return [
    route({
      ...shared,
      method: 'GET',
      path: '/sessions/me',
      summary: 'List your sessions',
      description: `This one first, then the most recently used, up to ${MOST_SHOWN}.`,
      response: ownSessions.many,
      async handle({ caller, request }) {
        const found = await sessionsOf(core, caller, request.say);
        return { data: found.map(({ id, ...shown }) => ownSessions.of(id, shown)) };
      },
    }),
    route({
      ...shared,
      method: 'DELETE',
      path: '/sessions/me',
      summary: 'End all your other sessions',
      async handle({ caller: { person, session, actor } }) {
        await db.transaction((tx) => sessions.endAllOf(tx, actor, [person.id], REASON, session.id));
      },
    }),
    route({
      ...shared,
      method: 'GET',
      path: '/sessions/me/:id',
      summary: 'Read one of your sessions',
      params: idParams,
      response: ownSessions.one,
      async handle({ caller, request, params: { id } }) {
        return { data: ownSessions.of(id, await one(caller, request.say, id)) };
      },
    }),
    route({
      ...shared,
      method: 'DELETE',
      path: '/sessions/me/:id',
      summary: 'End one of your sessions',
      params: idParams,
      async handle({ caller, request, params: { id } }) {
        await one(caller, request.say, id);
        await db.transaction((tx) => sessions.end(tx, caller.actor, [id], REASON));
      },
    }),
  ];
}
