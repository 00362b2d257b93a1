import type { Identity, Item } from '@muster/api-client';
import type { Role } from '../../components/viewer.ts';
import type { Format } from '../../format/format.ts';
import type { SiteOutline } from '../sites/site.ts';

export type User = Item<Identity, '/users'>;

export type FullUser = Item<Identity, '/users/{id}'>;

export type Group = Item<Identity, '/groups'>;

/** Undefined while the attendance service cannot be asked. */
export type Sites = SiteOutline[] | undefined;

const findSite = (sites: Sites, key: string | null): SiteOutline | undefined =>
  sites?.find((site) => site.key.toLowerCase() === key?.toLowerCase());

/** A directory may name a site that does not exist yet. */
export const siteName = (sites: Sites, key: string | null): string | null =>
  findSite(sites, key)?.name ?? key;

export const isUnknownSite = (sites: Sites, key: string | null): boolean =>
  Boolean(sites && key && !findSite(sites, key));

export const ROLES: Record<Role, { label: string; hint: string }> = {
  admin: { label: 'Admin', hint: 'Manages people, apps and the policy.' },
  hr: { label: 'HR', hint: 'Manages everyone’s attendance.' },
  auditor: { label: 'Auditor', hint: 'Reads people, attendance and the audit logs.' },
};

export const roleNames = (roles: Role[]): string =>
  roles.map((role) => ROLES[role].label).join(', ');

export const countPeople = (format: Format, count: number): string =>
  format.count(count, 'person', 'people');

export const DEACTIVATION =
  'They are signed out at once, and cannot sign in until you reactivate them. Their hours stay in the timesheets.';
export const DELETION =
  'This erases the identity for good. The attendance record stays, under the employee number.';
