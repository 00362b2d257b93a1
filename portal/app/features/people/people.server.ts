import { fieldError, type Fields, type RouteArgs } from '../../server/index.server.ts';
import { loadSites } from '../sites/sites.server.ts';
import type { Group, Sites, User } from './user.ts';

type Context = RouteArgs['context'];

export interface Choices {
  sites: Sites;
  /** The first by name. A group's own page serves for the rest. */
  groups: Group[];
}

export async function loadChoices(context: Context): Promise<Choices> {
  const [sites, groups] = await Promise.all([
    loadSites(context),
    context.identity.list<Group>('/groups', { 'page[size]': 200 }),
  ]);
  return { sites, groups: groups.items };
}

/** Whom a `PersonField` means: an email address, or words that fit exactly one person. */
export async function personIn(
  { identity }: Context,
  fields: Fields,
  name: string,
): Promise<string | null> {
  const text = fields.text(name);
  if (text === '') return null;
  const filter = text.includes('@') ? 'filter[email]' : 'filter[search]';
  const { items } = await identity.list<User>('/users', { [filter]: text, 'page[size]': 2 });
  if (!items[0]) throw fieldError(name, 'Nobody has this name or email.');
  if (items[1]) throw fieldError(name, 'Several people match. Choose one from the suggestions.');
  return items[0].id;
}

export async function readProfile(context: Context, fields: Fields): Promise<object> {
  const optional = ['phone', 'employeeNumber', 'department', 'site'];
  return {
    name: fields.text('name'),
    email: fields.text('email'),
    username: fields.optional('username'),
    managerId: await personIn(context, fields, 'managerId'),
    ...Object.fromEntries(optional.map((name) => [name, fields.optional(name) ?? null])),
  };
}

export function readAccess(fields: Fields): object {
  return { roles: fields.all('roles'), groups: fields.all('groups') };
}
