import { resourceType } from '@muster/service-kit/http';
import { sourceSchema } from '@muster/tables/read';
import { rowNotes } from '@muster/tables/upload';
import { z } from 'zod';

export const MOST_ERRORS = 10_000;
export const MOST_SHIFTS = 1000;
export const MOST_PEOPLE = 10_000;

const WARNINGS = [
  'no-check-out',
  'no-break-end',
  'unclear-pairing',
  'long-shift',
  'night-shift',
  'not-employed',
  'other-name',
] as const;

const gainSchema = z.object({
  workedMinutes: z.int().describe('What the timesheet gains, after breaks and rounding'),
  overtimeMinutes: z.int(),
  nightMinutes: z.int(),
});
export type Gain = z.output<typeof gainSchema>;

const reportSchema = z.object({
  source: sourceSchema,
  saved: z.boolean().describe('False for a dry run'),
  importId: z.string().nullable().describe('To withdraw it by. Null where nothing was saved'),
  timeZone: z.string().describe('That of `site`, or else of the first shift'),
  added: z.number().describe('Punches'),
  duplicates: z.number().describe('Punches that were on record already'),
  merged: z.number().describe('Double taps'),
  repeated: z.number().describe('Punches whose local time occurred twice; see `repeatedHour`'),
  shiftCount: z.number(),
  unfinished: z.number().describe('Shifts with no check-out'),
  refused: z.number().describe('Punches or rows, of which `errors` lists at most 10,000'),
  errors: rowNotes,
  remedies: z
    .array(
      z.object({
        row: z.number(),
        personId: z.string(),
        intervalId: z.string().optional().describe('The interval to correct'),
        date: z.string().optional().describe('Or the date on which to add one'),
      }),
    )
    .describe('The rows among `errors` that a correction can bring in'),
  notes: z.array(z.string()).describe('How the file as a whole was taken'),
  warningCount: z.number(),
  warnings: z
    .array(
      rowNotes.element.extend({
        kind: z.enum(WARNINGS),
        employeeNumber: z.string(),
        name: z.string(),
      }),
    )
    .describe('What is unusual, but goes in. At most 1,000 of each kind'),
  ...gainSchema.shape,
  personCount: z.number(),
  people: z
    .array(
      gainSchema.extend({
        personId: z.string(),
        employeeNumber: z.string(),
        name: z.string(),
        sites: z
          .array(z.string())
          .describe('The names of the sites at which the shifts are booked'),
        from: z.string(),
        to: z.string(),
        shiftCount: z.number(),
      }),
    )
    .describe('At most 10,000 of those who get a shift'),
  shifts: z
    .array(
      z.object({
        row: z.number(),
        employeeNumber: z.string(),
        name: z.string(),
        inAt: z.string(),
        outAt: z.string().nullable(),
        breakMinutes: z.number(),
        timeZone: z.string(),
      }),
    )
    .describe('At most 1,000 of those that are added or completed'),
});

export type PunchReport = z.infer<typeof reportSchema>;

export const punchImports = resourceType('punch-imports', reportSchema);
