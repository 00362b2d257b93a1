import { dateOrders } from '@muster/tables/dates';
import { readOptions } from '@muster/tables/read';
import { z } from 'zod';
import { DIRECTIONS } from './directions.ts';
import { REPEATED_HOURS } from './instants.ts';

export const punchReadOptions = readOptions.extend({
  dateOrder: z.enum(dateOrders).optional().describe('For dates such as 03/04/2026'),
  repeatedHour: z
    .enum(REPEATED_HOURS)
    .optional()
    .describe('For local times in the hour that occurs twice when the clocks go back'),
  alternate: z
    .stringbool()
    .optional()
    .describe("Ignore directions, and pair each person's punches by schedule and length"),
  directions: z.enum(DIRECTIONS).optional().describe('The answer to `directions_unclear`'),
});

export type PunchReadOptions = z.output<typeof punchReadOptions>;
