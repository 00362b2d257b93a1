// Rules, hours and assignments apply from a date until the next version, which stays unless it is
// withdrawn by name.
import { isDeepStrictEqual } from 'node:util';
import { msg } from '@muster/i18n/macro';
import { refuseField, resourceType } from '@muster/service-kit/http';
import { z } from 'zod';
import { dateSchema, inForce } from './dates.ts';

const comparison = z.object({
  validFrom: z.string(),
  differs: z.array(z.string()).describe('The fields in which it differs from the new version'),
});

export const effectSchema = z.object({
  validFrom: z.string(),
  replaces: comparison.describe('The version that applies on that date now'),
  later: z.array(comparison).describe('Oldest first. Each overrides the new one from its date.'),
});
export type Effect = z.output<typeof effectSchema>;

export const effects = resourceType('change-previews', effectSchema);

/** What saving `wanted` from a date would do among these versions, oldest first. */
export function effectOf<Key extends string, Content extends object>(
  versions: ({ validFrom: string } & Record<Key, Content>)[],
  key: Key,
  validFrom: string,
  wanted: Content,
): Effect {
  const fields = Object.keys(wanted) as (keyof Content & string)[];
  const compared = versions.map((version) => ({
    validFrom: version.validFrom,
    differs: fields.filter((field) => !isDeepStrictEqual(version[key][field], wanted[field])),
  }));
  return {
    validFrom,
    replaces: inForce(compared, validFrom) ?? { validFrom, differs: fields },
    later: compared.filter((version) => version.validFrom > validFrom),
  };
}

export const withdrawSchema = z
  .array(dateSchema)
  .max(1000)
  .default([])
  .describe('The dates of later changes to withdraw with this one. The others stay.');

/** @throws ApiError unless each date to withdraw is that of a version after `validFrom`. */
export function checkWithdrawals(
  withdraw: string[],
  versions: { validFrom: string }[],
  validFrom: string,
): void {
  const dates = new Set(versions.map((version) => version.validFrom));
  const index = withdraw.findIndex((date) => date <= validFrom || !dates.has(date));
  if (index < 0) return;
  const detail = msg`No change after ${validFrom} begins on ${{ day: withdraw[index] ?? '' }}.`;
  throw refuseField(`/withdraw/${index}`, 'no_such_change', detail, 409);
}
