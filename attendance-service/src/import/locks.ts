import type { Site } from '../sites/site.ts';

/** A locked date that work at a site touches. `others` are further sites whose lock of a date counts. */
export function lockedDateOf(
  site: Site,
  startsAt: number,
  endsAt: number,
  others: (date: string) => Site[] = () => [],
): string | undefined {
  // A check-out at midnight adds nothing to the next day.
  return [startsAt, Math.max(startsAt, endsAt - 1)]
    .map(site.dateAt)
    .find((date) => [site, ...others(date)].some((each) => each.isLocked(date)));
}
