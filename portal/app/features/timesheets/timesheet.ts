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

export interface Figures {
  workedMinutes: number;
  nightMinutes: number;
  holidayMinutes: number;
  overtimeMinutes: number;
  sundayMinutes: number;
  leaveMinutes: number;
  breakMinutes: number;
  targetMinutes: number;
  balanceMinutes: number;
  leaveByType: Partial<Record<LeaveType, number>>;
}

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

export interface Day extends Figures {
  date: string;
  timeZone: string;
  flags: (keyof typeof FLAGS)[];
  holiday: string | null;
  shift: { start: number; end: number } | null;
  intervals: { id: string; inAt: number; outAt: number | null; source: string }[];
  adjusts: string | null;
}

export interface Timesheet {
  id: string;
  name: string;
  employeeNumber: string | null;
  department: string | null;
  from: string;
  to: string;
  today: string;
  siteName: string;
  weekStart: string;
  schedule: string | null;
  locked: boolean;
  totals: Figures;
  balance: { openingMinutes: number; closingMinutes: number } | null;
  entries: { id: string; date: string; minutes: number; reason: string }[];
  days: Day[];
}

export const leaveIn = ({ leaveByType }: Figures): { name: string; minutes: number }[] =>
  Object.entries(leaveByType).map(([type, minutes]) => ({
    name: LEAVE_TYPES[type as LeaveType],
    minutes,
  }));

export const timesheetPath = (personId: string, date: string): string =>
  `/timesheets/${personId}?month=${date.slice(0, 7)}`;
