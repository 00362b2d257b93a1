import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { z } from 'zod';
import { clockMinutes, DAY_MINUTES } from '../sites/dates.ts';

const time = z
  .string()
  .overwrite((text) =>
    text
      .trim()
      .replace(/^\d:/, '0$&')
      .replace(/^24:00$/, '00:00'),
  )
  .regex(/^([01]\d|2[0-3]):[0-5]\d$/, forZod(msg`Write the time as 08:30`));

/** A shift's start and end in minutes past midnight; an end on the next day is above 1440. */
export function shiftClock(shift: { start: string; end: string }): [start: number, end: number] {
  const start = clockMinutes(shift.start);
  const end = clockMinutes(shift.end);
  return [start, end > start ? end : end + DAY_MINUTES];
}

const fixedDay = z
  .strictObject({ start: time, end: time, breakMinutes: z.int().min(0).default(0) })
  .refine(
    (day) => {
      const [start, end] = shiftClock(day);
      // A time that is no time has its own message.
      return Number.isNaN(end - start) || day.breakMinutes < end - start;
    },
    { path: ['breakMinutes'], error: forZod(msg`The break must be shorter than the shift`) },
  );

const flexibleDay = z.strictObject({ targetMinutes: z.int().min(1).max(DAY_MINUTES) });

const MAX_CYCLE_DAYS = 84;

/** The days of a week from Monday, or of a rotation. Null is a day off. */
export const patternSchema = z
  .strictObject({
    kind: z.enum(['weekly', 'rotating']),
    days: z
      .array(
        z
          .union([fixedDay, flexibleDay], {
            error: forZod(
              msg`A day has a start and an end such as 08:30, or targetMinutes, or is null`,
            ),
          })
          .nullable(),
      )
      .min(1)
      .max(MAX_CYCLE_DAYS),
    worksHolidays: z.boolean().default(false).describe('Shifts on holidays are worked as usual'),
  })
  .refine((pattern) => pattern.kind === 'rotating' || pattern.days.length === 7, {
    path: ['days'],
    error: forZod(msg`A weekly schedule has seven days, from Monday`),
  });
export type Pattern = z.output<typeof patternSchema>;
