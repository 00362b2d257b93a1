import type { Body, Identity } from '@muster/api-client';
import { fieldError, type Fields, type PortalContext } from '../../server/index.server.ts';
import { loadSites } from '../sites/sites.server.ts';
import type { Group, Sites, User } from './user.ts';

export type PersonChanges = Body<Identity, '/users/{id}', 'patch'>;

export interface Choices {
  sites: Sites;
  /** The first by name. A group's own page serves for the rest. */
  groups: Group[];
}

export async function loadChoices(context: PortalContext): Promise<Choices> {
  const [sites, groups] = await Promise.all([
    loadSites(context),
    context.identity.list('/groups', { query: { 'page[size]': 200 } }),
  ]);
  return { sites, groups: groups.items };
}

/** Whom a `PersonField` means: an email address, or words that fit exactly one person. */
export async function personIn(
  { identity }: PortalContext,
  fields: Fields,
  name: string,
): Promise<string | null> {
  const text = fields.text(name);
  if (text === '') return null;
  const filter = text.includes('@') ? { 'filter[email]': text } : { 'filter[search]': text };
  const { items } = await identity.list('/users', { query: { ...filter, 'page[size]': 2 } });
  if (!items[0]) throw fieldError(name, 'Nobody has this name or email.');
  if (items[1]) throw fieldError(name, 'Several people match. Choose one from the suggestions.');
  return items[0].id;
}

/** Its `managerId` is still the typed text, for `personIn`. */
export function readProfile(fields: Fields): PersonChanges & Pick<User, 'name' | 'email'> {
  return {
    name: fields.text('name'),
    email: fields.text('email'),
    username: fields.optional('username'),
    managerId: fields.text('managerId'),
    phone: fields.optional('phone') ?? null,
    employeeNumber: fields.optional('employeeNumber') ?? null,
    department: fields.optional('department') ?? null,
    site: fields.optional('site') ?? null,
  };
}

export function readAccess(fields: Fields): Pick<PersonChanges, 'roles' | 'groups'> {
  return { roles: fields.all('roles'), groups: fields.all('groups') };
}
