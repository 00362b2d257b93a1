import type { Attendance, Item } from '@muster/api-client';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { BadgeTone } from '../../components/index.ts';

export const LEAVE_TYPES = {
  vacation: msg`Vacation`,
  sick: msg`Sick leave`,
  'time-off': msg`Time off in lieu`,
  parental: msg`Parental leave`,
  unpaid: msg`Unpaid leave`,
  other: msg`Other leave`,
};

type LeaveType = keyof typeof LEAVE_TYPES;

export type Figures = Timesheet['totals'];

export const FIGURE_NAMES = {
  workedMinutes: msg`Worked`,
  breakMinutes: msg({ message: 'Break', context: 'column of hours' }),
  targetMinutes: msg({ message: 'Target', context: 'hours' }),
  overtimeMinutes: msg`Overtime`,
  nightMinutes: msg`Night`,
  sundayMinutes: msg({ message: 'Sunday', context: 'column of hours' }),
  holidayMinutes: msg({ message: 'Holiday', context: 'column of hours' }),
  leaveMinutes: msg({ message: 'Leave', context: 'noun' }),
  balanceMinutes: msg`Balance`,
} satisfies Partial<Record<keyof Figures, Message>>;

export type Figure = keyof typeof FIGURE_NAMES;

export const FLAGS = {
  'missing-check-out': [msg`No check-out`, 'error'],
  absent: [msg({ message: 'Absent', context: 'day' }), 'error'],
  late: [msg({ message: 'Late', context: 'day' }), 'warning'],
  'left-early': [msg`Left early`, 'warning'],
  'short-break': [msg`Short break`, 'warning'],
  'short-rest': [msg`Short rest`, 'warning'],
  'worked-on-leave': [msg`Worked on leave`, 'warning'],
  open: [msg({ message: 'Checked in', context: 'day' }), 'success'],
  'clock-change': [msg`Clock change`, 'info'],
  'automatic-break': [msg`Break deducted`, 'neutral'],
  adjustment: [msg`Adjustment`, 'info'],
} satisfies Record<string, [label: Message, tone: BadgeTone]>;

export type Day = Timesheet['days'][number];

export type Timesheet = Item<Attendance, '/timesheets/{id}'>;

export type ExplainedDay = Item<Attendance, '/timesheets/{id}/days/{date}'>;

export const leaveIn = ({ leaveByType }: Figures): { name: Message; minutes: number }[] =>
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
