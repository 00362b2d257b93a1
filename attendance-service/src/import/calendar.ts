import { DAY } from '@muster/service-kit/time';
import { planOn, type Assignment, type Plan } from '../schedules/plan.ts';
import { dateOfDay, inForce } from '../sites/dates.ts';
import type { Site, SiteIndex } from '../sites/site.ts';
import type { Placement } from '../timesheets/records.ts';

/** Where and when one person is meant to work. */
export interface Calendar {
  siteOn(date: string): Site;
  siteAt(instant: number): Site;
  isEmployed(date: string): boolean;
  planOn(date: string): Plan | null;
}

/** `fallback` is the site of the days on which the person has none that is set up. */
export function calendarOf(
  { placements, assignments = [] }: { placements: Placement[]; assignments?: Assignment[] },
  siteIndex: SiteIndex,
  fallback: Site,
): Calendar {
  const siteOn = (date: string): Site =>
    siteIndex.find(inForce(placements, date)?.site) ?? fallback;
  const isEmployed = (date: string): boolean => inForce(placements, date)?.active ?? false;
  return {
    siteOn,
    siteAt(instant) {
      const near = siteOn(dateOfDay(Math.floor(instant / DAY)));
      return placements.length > 1 ? siteOn(near.dateAt(instant)) : near;
    },
    isEmployed,
    planOn: (date) => (isEmployed(date) ? planOn(assignments, siteOn(date), date) : null),
  };
}
