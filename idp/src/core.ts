import { createGroups } from './accounts/groups.ts';
import type { Groups } from './accounts/groups.ts';
import { createInvitations } from './accounts/invitations.ts';
import type { Invitations } from './accounts/invitations.ts';
import { createPeople } from './accounts/people.ts';
import type { People } from './accounts/people.ts';
import { openApps } from './apps/apps.ts';
import type { Apps } from './apps/apps.ts';
import { openFeed } from './events/feed.ts';
import type { Feed, Mirror } from './events/feed.ts';
import { openFactors } from './factors/factors.ts';
import type { Factors } from './factors/factors.ts';
import { openKeys } from './keys/keys.ts';
import type { Keys } from './keys/keys.ts';
import { createNotify } from './mail/notices.ts';
import type { Notify } from './mail/notices.ts';
import { openTickets } from './pages/tickets.ts';
import type { Tickets } from './pages/tickets.ts';
import { hashesWaiting } from './passwords/hashing.ts';
import { openPasswords } from './passwords/passwords.ts';
import type { Passwords } from './passwords/passwords.ts';
import { mirrorPolicy } from './policy/policy.ts';
import type { Policy } from './policy/policy.ts';
import type { Runtime } from './runtime.ts';
import { createAccessTokens } from './sessions/access-tokens.ts';
import type { AccessTokens } from './sessions/access-tokens.ts';
import { createAccess } from './sessions/access.ts';
import type { Access } from './sessions/access.ts';
import { createBlacklist } from './sessions/blacklist.ts';
import { createSessionEnder } from './sessions/end-sessions.ts';
import { createGrants } from './sessions/grants.ts';
import type { Grants } from './sessions/grants.ts';
import { createSessions } from './sessions/sessions.ts';
import type { Sessions } from './sessions/sessions.ts';
import { createUnfitGrantRevoker } from './sessions/unfit-grants.ts';
import type { RevokeUnfitGrants } from './sessions/unfit-grants.ts';

/** What every journey, protocol and route of the IdP is built from. */
export interface Core extends Runtime {
  feed: Feed;
  policy: Mirror<Policy>;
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
  passwords: Passwords;
  factors: Factors;
}

export async function openCore(runtime: Runtime): Promise<Core> {
  const base = { ...runtime, feed: await openFeed(runtime), notify: createNotify(runtime) };
  runtime.metrics.gauge('hashing_queue', 'Passwords that wait to be hashed.', hashesWaiting);
  const policy = await mirrorPolicy(base);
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
  const people = createPeople(peopleParts);

  return {
    ...parts,
    revokeUnfitGrants,
    people,
    groups: createGroups({ ...peopleParts, people }),
    invitations: createInvitations(parts),
    access: createAccess(parts),
    passwords: await openPasswords(parts),
    factors: await openFactors(parts),
  };
}
