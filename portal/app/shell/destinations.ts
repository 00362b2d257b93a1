import type { IconName } from '../components/icon.tsx';
import { hasRole, type Role, type Viewer } from '../components/viewer.ts';

/** Whom a link is offered to. A manager is whoever has reports. */
type Audience = (Role | 'manager')[];

export interface Destination {
  to: string;
  label: string;
  /** Without it, everyone. */
  only?: Audience;
  /** A further path whose pages belong to this link. */
  also?: string;
}

export interface Group {
  label: string;
  icon: IconName;
  links: Destination[];
}

const ATTENDANCE_GROUPS: Group[] = [
  {
    label: 'My time',
    icon: 'clock',
    links: [
      { to: '/', label: 'Today' },
      { to: '/timesheet', label: 'Timesheet' },
      { to: '/history', label: 'History' },
      { to: '/requests', label: 'Requests and leave', also: '/corrections' },
    ],
  },
  {
    label: 'Team',
    icon: 'people',
    links: [
      // Managers see their reports; HR and auditors see everyone.
      { to: '/board', label: 'Who is in', only: ['manager', 'hr', 'auditor'] },
      { to: '/timesheets', label: 'Timesheets', only: ['manager', 'hr', 'auditor'] },
      { to: '/attendance', label: 'Attendance', only: ['manager', 'hr', 'auditor'] },
      { to: '/queue', label: 'Queue', only: ['manager', 'hr', 'auditor'] },
      { to: '/attest', label: 'Attest a punch', only: ['manager', 'hr'] },
    ],
  },
  {
    label: 'Payroll',
    icon: 'sheet',
    links: [
      // From a month's timesheets to its export.
      { to: '/month-end', label: 'Month end', only: ['hr', 'auditor'] },
      { to: '/import/punches', label: 'Import punches', only: ['hr'] },
      { to: '/imports', label: 'Past imports', only: ['hr', 'auditor'] },
      { to: '/evidence', label: 'Evidence', only: ['hr', 'auditor'] },
      { to: '/attendance-audit', label: 'Attendance audit', only: ['hr', 'auditor'] },
    ],
  },
  {
    label: 'Workplace',
    icon: 'building',
    links: [
      // The rules that time is counted by.
      { to: '/sites', label: 'Sites', only: ['hr', 'auditor'] },
      { to: '/schedules', label: 'Schedules', only: ['hr', 'auditor'] },
      { to: '/screens', label: 'Site screens', only: ['hr', 'auditor'] },
    ],
  },
];

const IDENTITY_GROUPS: Group[] = [
  {
    label: 'Identities',
    icon: 'shield',
    links: [
      // Who can sign in, and to what.
      { to: '/overview', label: 'Overview', only: ['admin', 'auditor'] },
      { to: '/people', label: 'People', only: ['admin', 'auditor'] },
      { to: '/groups', label: 'Groups', only: ['admin', 'auditor'] },
      { to: '/sessions', label: 'All sessions', only: ['admin', 'auditor'] },
      { to: '/registrations', label: 'Registrations', only: ['admin', 'auditor'] },
      { to: '/apps', label: 'Apps', only: ['admin', 'auditor'] },
      { to: '/import/people', label: 'Import people', only: ['admin'] },
      { to: '/directory-sync', label: 'Directory sync', only: ['admin', 'auditor'] },
      { to: '/mail', label: 'Mail', only: ['admin'] },
      { to: '/policy', label: 'Policy', only: ['admin', 'auditor'] },
      { to: '/audit', label: 'Audit log', only: ['admin', 'auditor'] },
    ],
  },
  {
    label: 'Account',
    icon: 'person',
    links: [
      // The viewer's own.
      { to: '/profile', label: 'Profile' },
      { to: '/account', label: 'Security' },
      { to: '/activity', label: 'Activity' },
      { to: '/my-apps', label: 'My apps' },
    ],
  },
];

/** The navigation. A group with no link for the viewer is left out. */
export function groupsFor(viewer: Viewer, usesAttendance: boolean): Group[] {
  const groups = [...(usesAttendance ? ATTENDANCE_GROUPS : []), ...IDENTITY_GROUPS];
  const isOffered = ({ only }: Destination): boolean =>
    only?.some((who) => (who === 'manager' ? viewer.hasReports : hasRole(viewer, who))) ?? true;
  return groups
    .map((group) => ({ ...group, links: group.links.filter(isOffered) }))
    .filter((group) => group.links.length > 0);
}

/** The link that a path belongs to: the longest one that it lies under. */
export function currentLink(groups: Group[], path: string): Destination | undefined {
  return groups
    .flatMap((group) => group.links)
    .filter(
      ({ to, also = to }) =>
        path === to || [to, also].some((start) => path.startsWith(`${start}/`)),
    )
    .sort((a, b) => b.to.length - a.to.length)[0];
}
