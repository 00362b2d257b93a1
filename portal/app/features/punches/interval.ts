import type { Attendance, Item } from '@muster/api-client';

/** From a check-in to its check-out. */
export type Interval = Item<Attendance, '/attendances'>;
export type Times = Pick<Interval, 'inAt' | 'outAt' | 'breaks'>;

export const PUNCH_KINDS = {
  in: 'Check-in',
  out: 'Check-out',
  break_start: 'Start of a break',
  break_end: 'End of a break',
};

export const labelsOf = ({ corrected, attested, imported }: Interval): string[] =>
  Object.entries({ Corrected: corrected, Attested: attested, Imported: imported })
    .filter(([, applies]) => applies)
    .map(([label]) => label);

/** The zone to show times in. For someone with no site that is the viewer's, rather than UTC. */
export function zoneOf({
  site,
  timeZone,
}: Pick<Interval, 'site' | 'timeZone'>): string | undefined {
  return site ? timeZone : undefined;
}
