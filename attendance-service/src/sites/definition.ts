import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { cleanText } from '@muster/tables/read';
import { z } from 'zod';
import { dateSchema } from './dates.ts';
import { checkRules, rulesShape } from './rules.ts';

export const MAX_HOLIDAYS = 2000;

const siteKeySchema = z
  .string()
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N}._-]{0,63}$/u,
    forZod(msg`A key is up to 64 letters, digits, dots, hyphens and underscores`),
  );

export const nameSchema = z
  .string()
  .trim()
  .regex(/^\P{Cc}*$/u, forZod(msg`A name cannot hold control characters`))
  // A schedule is found by its name, so names that look the same must be the same.
  .overwrite(cleanText)
  .min(1, forZod(msg`Give it a name`))
  .max(200);

export const holidaySchema = z.strictObject({
  date: dateSchema,
  name: nameSchema.optional(),
});
export type Holiday = z.output<typeof holidaySchema>;

const holidayOrDate = z.preprocess(
  (value) => (typeof value === 'string' ? { date: value } : value),
  holidaySchema,
);

/** A site as `muster apply` and the portal describe it. */
export const siteDefinitionSchema = z
  .strictObject({
    key: siteKeySchema,
    name: nameSchema.optional(),
    ...rulesShape,
    validFrom: dateSchema.optional().describe('When changed rules begin; today by default'),
    holidays: z.array(holidayOrDate).max(MAX_HOLIDAYS).optional(),
  })
  .superRefine(checkRules);
export type SiteDefinition = z.output<typeof siteDefinitionSchema>;
