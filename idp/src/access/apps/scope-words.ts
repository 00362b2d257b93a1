import type { Apps } from './apps.ts';

const WORDS = new Map([
  ['openid', 'Know who you are'],
  ['profile', 'See your name and username'],
  ['email', 'See your email address'],
  ['phone', 'See your phone number'],
  ['groups', 'See your groups'],
  ['roles', 'See your roles in Muster'],
  ['attendance', 'See and record attendance as you'],
  ['identity', 'Use and change your Muster account as you'],
]);

/** What a scope lets an app do, as the person who is asked should read it. */
export function describeScope(apps: Apps, scope: string): string {
  const api = apps.audiences().find(({ scopes }) => scopes.includes(scope));
  return WORDS.get(scope) ?? `Use ${api?.name ?? 'an API'} as you (${scope})`;
}
