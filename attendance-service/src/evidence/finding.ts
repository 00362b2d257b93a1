import { findingShape } from '@muster/service-kit/chained-log';
import { z } from 'zod';
import type { Staff } from '../timesheets/staff.ts';

export const findingSchema = z.object({
  ...findingShape,
  record: z
    .enum(['fact', 'chain', 'interval', 'leave', 'seal', 'period', 'row', 'entry'])
    .describe('`row`: of a rule, schedule, decision or the like. `entry`: of a chained log.'),
  personId: z.string().nullable(),
  intervalId: z.string().nullable(),
});

export type Finding = z.output<typeof findingSchema>;

/** How a finding names a person. */
export const labelOf = ({ name, employeeNumber }: Omit<Staff, 'id' | 'department'>): string =>
  employeeNumber ? `${name} (${employeeNumber})` : name;
