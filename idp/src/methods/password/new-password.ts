import type { Message } from '@muster/i18n';
import { refuseField } from '@muster/service-kit/http';
import type { Cached } from '../../base/events/feed.ts';
import type { Policy } from '../../base/policy/policy.ts';
import type { Profile } from '../../directory/person.ts';
import { hashPassword } from './hashing.ts';
import { faultOfPassword, shortestPassword } from './rules.ts';

type Owner = Partial<Pick<Profile, 'name' | 'email' | 'username'>>;

/** Says why this person may not have this password. */
export function faultOfNewPassword(
  policy: Policy,
  { name, email, username }: Owner,
  password: string,
  shortest = shortestPassword(policy),
): Promise<Message | undefined> {
  const known = [name, email, username, policy.organisationName].flatMap((word) => word ?? []);
  return faultOfPassword(password, shortest, known);
}

/** @throws ApiError 400, pointing at `field`, if the rules refuse the password. */
export async function hashNewPassword(
  { policy }: { policy: Cached<Policy> },
  owner: Owner,
  password: string,
  field: string,
): Promise<string> {
  const fault = await faultOfNewPassword(policy.get(), owner, password);
  if (!fault) return hashPassword(password);
  throw refuseField(`/${field}`, 'password_weak', fault);
}
