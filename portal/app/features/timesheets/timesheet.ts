import type { Attendance, Item } from '@muster/api-client';
import type { BadgeTone } from '../../components/index.ts';

export const LEAVE_TYPES = {
  vacation: 'Vacation',
  sick: 'Sick leave',
  'time-off': 'Time off in lieu',
  parental: 'Parental leave',
  unpaid: 'Unpaid leave',
  other: 'Other leave',
};

type LeaveType = keyof typeof LEAVE_TYPES;

export type Figures = Timesheet['totals'];

export const FLAGS = {
  'missing-check-out': ['No check-out', 'error'],
  absent: ['Absent', 'error'],
  late: ['Late', 'warning'],
  'left-early': ['Left early', 'warning'],
  'short-break': ['Short break', 'warning'],
  'short-rest': ['Short rest', 'warning'],
  'worked-on-leave': ['Worked on leave', 'warning'],
  open: ['Checked in', 'success'],
  'clock-change': ['Clock change', 'info'],
  'automatic-break': ['Break deducted', 'neutral'],
  adjustment: ['Adjustment', 'info'],
} satisfies Record<string, [label: string, tone: BadgeTone]>;

export type Day = Timesheet['days'][number];

export type Timesheet = Item<Attendance, '/timesheets/{id}'>;

export type ExplainedDay = Item<Attendance, '/timesheets/{id}/days/{date}'>;

export const leaveIn = ({ leaveByType }: Figures): { name: string; minutes: number }[] =>
  Object.entries(leaveByType).map(([type, minutes]) => ({
    name: LEAVE_TYPES[type as LeaveType],
    minutes,
  }));

/** Without a person, the viewer's own. */
const sheetPath = (personId: string | undefined): string =>
  personId ? `/timesheets/${personId}` : '/timesheet';

export const timesheetPath = (personId: string | undefined, date: string): string =>
  `${sheetPath(personId)}?month=${date.slice(0, 7)}`;

export const dayPath = (personId: string | undefined, date: string): string =>
  `${sheetPath(personId)}/days/${date}`;
