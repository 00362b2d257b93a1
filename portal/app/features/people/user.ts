import type { Role } from '../../components/viewer.ts';
import { counted } from '../../format/counted.ts';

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
export type Sites = { key: string; name: string }[] | undefined;

export const ROLES: Record<Role, { label: string; hint: string }> = {
  admin: { label: 'Admin', hint: 'Manages people, apps and the policy.' },
  hr: { label: 'HR', hint: 'Manages everyone’s attendance.' },
  auditor: { label: 'Auditor', hint: 'Reads people, attendance and the audit logs.' },
};

export const roleNames = (roles: Role[]): string =>
  roles.map((role) => ROLES[role].label).join(', ');

export const countPeople = (count: number): string => counted(count, 'person', 'people');

export const DEACTIVATION =
  'They are signed out at once, and cannot sign in until you reactivate them.';
export const DELETION =
  'This erases the identity for good. The attendance record stays, under the employee number.';
