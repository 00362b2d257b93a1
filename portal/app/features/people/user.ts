import type { Role } from '../../components/viewer.ts';
import type { Format } from '../../format/format.ts';
import type { SiteOutline } from '../sites/site.ts';

export interface User {
  id: string;
  username?: string;
  email: string;
  name: string;
  phone: string | null;
  employeeNumber: string | null;
  department: string | null;
  site: string | null;
  managerId: string | null;
  manager: { name: string; email: string } | null;
  roles: Role[];
  groups: string[];
  active: boolean;
  hasPassword: boolean;
  hasSecondFactor: boolean;
  createdAt: string;
}

export interface FullUser extends User {
  methods: { authenticator: boolean; passkey: boolean; recovery: boolean };
  lockedUntil: string | null;
}

export interface Group {
  id: string;
  name: string;
  members: number;
}

/** Undefined while the attendance service cannot be asked. */
export type Sites = SiteOutline[] | undefined;

/** A directory may name a site that does not exist yet. */
export const siteName = (sites: Sites, key: string | null): string | null =>
  sites?.find((site) => site.key === key)?.name ?? key;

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
