import { createGroups } from './directory/groups.ts';
import type { Groups } from './directory/groups.ts';
import { createInvitations } from './directory/invitations.ts';
import type { Invitations } from './directory/invitations.ts';
import { createPeople } from './directory/people.ts';
import type { People } from './directory/people.ts';
import { openApps } from './access/apps/apps.ts';
import type { Apps } from './access/apps/apps.ts';
import { openFeed } from './base/events/feed.ts';
import type { Feed, Cached } from './base/events/feed.ts';
import { openKeys } from './base/keys/keys.ts';
import type { Keys } from './base/keys/keys.ts';
import { createNotify } from './base/mail/notices.ts';
import type { Notify } from './base/mail/notices.ts';
import { openTickets } from './base/pages/tickets.ts';
import type { Tickets } from './base/pages/tickets.ts';
import { cachePolicy } from './base/policy/policy.ts';
import type { Policy } from './base/policy/policy.ts';
import type { Runtime } from './runtime.ts';
import { createAccessTokens } from './access/tokens/access-tokens.ts';
import type { AccessTokens } from './access/tokens/access-tokens.ts';
import { createAccess } from './access/callers/access.ts';
import type { Access } from './access/callers/access.ts';
import { createBlacklist } from './access/sessions/blacklist.ts';
import { createSessionEnder } from './access/sessions/end-sessions.ts';
import { createGrants } from './access/grants/grants.ts';
import type { Grants } from './access/grants/grants.ts';
import { createSessions } from './access/sessions/sessions.ts';
import type { Sessions } from './access/sessions/sessions.ts';
import { createUnfitGrantRevoker } from './access/grants/unfit-grants.ts';
import type { RevokeUnfitGrants } from './access/grants/unfit-grants.ts';
import { openMethods } from './methods/index.ts';
import type { Methods } from './methods/index.ts';

/** What every journey, protocol and route of the IdP is built from. */
export interface Core extends Runtime {
  feed: Feed;
  policy: Cached<Policy>;
  notify: Notify;
  tickets: Tickets;
  people: People;
  groups: Groups;
  apps: Apps;
  keys: Keys;
  invitations: Invitations;
  sessions: Sessions;
  grants: Grants;
  revokeUnfitGrants: RevokeUnfitGrants;
  tokens: AccessTokens;
  access: Access;
  methods: Methods;
}

export async function openCore(runtime: Runtime): Promise<Core> {
  const base = { ...runtime, feed: await openFeed(runtime), notify: createNotify(runtime) };
  const policy = await cachePolicy(base);
  const apps = await openApps(base);
  const keys = await openKeys(base);

  const blacklist = createBlacklist(runtime.store);
  const ender = createSessionEnder({ ...base, blacklist });
  const sessions = createSessions({ ...base, policy, ender });
  const grants = createGrants(base);
  const revokeUnfitGrants = createUnfitGrantRevoker({ apps, policy, grants });
  const tokens = createAccessTokens({ ...base, apps, policy, keys, grants, blacklist });
  const tickets = await openTickets(runtime);
  const parts = { ...base, policy, apps, keys, sessions, grants, tokens, tickets };
  const peopleParts = { ...base, endSessionsOf: sessions.endAllOf, revokeUnfitGrants };
  const access = createAccess(parts);
  const people = createPeople(peopleParts);

  return {
    ...parts,
    revokeUnfitGrants,
    people,
    groups: createGroups({ ...peopleParts, people }),
    invitations: createInvitations(parts),
    access,
    methods: await openMethods({ ...parts, access }),
  };
}
