import { sentences, verbatim, type Message } from '@muster/i18n';
import { findingShape } from '@muster/service-kit/chained-log';
import { z } from 'zod';
import { personName } from '../stored-words.ts';
import type { Staff } from '../timesheets/staff.ts';

export const findingSchema = z.object({
  ...findingShape,
  record: z
    .enum(['fact', 'chain', 'interval', 'leave', 'seal', 'period', 'row', 'entry'])
    .describe('`row`: of a rule, schedule, decision or the like. `entry`: of a chained log.'),
  personId: z.string().nullable(),
  intervalId: z.string().nullable(),
});

export type Finding = Omit<z.output<typeof findingSchema>, 'message'> & { message: Message };

/** Of a row that is compared with what it should be. */
export type RowProblem = Exclude<Finding['problem'], 'changed or inserted'>;

/** How a finding names a person. */
export function labelOf({ name, employeeNumber }: Omit<Staff, 'id' | 'department'>): Message {
  return sentences(personName(name), employeeNumber && verbatim(`(${employeeNumber})`));
}
