import { audit } from '@muster/service-kit/audit';
import type { Actor } from '@muster/service-kit/audit';
import type { Sql } from '@muster/service-kit/database';
import { ApiError } from '@muster/service-kit/http';
import { voidLinks } from '../../accounts/links.ts';
import type { Profile } from '../../accounts/person.ts';
import type { Core } from '../../core.ts';
import { hashPassword } from '../../passwords/hashing.ts';
import { faultOfPassword, shortestPassword } from '../../passwords/rules.ts';
import { setPasswordHashes } from '../../passwords/store.ts';

/** @throws ApiError 400, pointing at `field`, if the rules refuse the password. */
export async function hashNewPassword(
  { policy }: Core,
  { name, email, username }: Pick<Profile, 'name' | 'email' | 'username'>,
  password: string,
  field: string,
): Promise<string> {
  const known = [name, email, username, policy.get().organisationName];
  const fault = await faultOfPassword(password, shortestPassword(policy.get()), known);
  if (!fault) return hashPassword(password);
  throw new ApiError(400, 'password_weak', fault, { source: { pointer: `/${field}` } });
}

/** Nothing that the old password opened outlives this: no session, no link and no mailed code. */
export async function replacePassword(
  { clock, sessions, notify }: Core,
  tx: Sql,
  change: { person: Profile; actor: Actor; hash: string; verb: 'changed' | 'reset' | 'set' },
): Promise<void> {
  const { person, actor, hash, verb } = change;
  await setPasswordHashes(tx, [{ personId: person.id, hash }]);
  await voidLinks(tx, [person.id]);
  await sessions.endAllOf(tx, actor, [person.id], `password ${verb}`);
  await audit(tx, { at: clock.now(), action: `password.${verb}`, actor, targetId: person.id });
  await notify(tx, {
    to: person.email,
    subject: `Your password was ${verb}`,
    paragraphs: [
      `The password of your account was ${verb}, from ${actor.address}. Every session that was open has ended.`,
    ],
  });
}
