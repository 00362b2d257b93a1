import type { Attendance, Item } from '@muster/api-client';

export type SiteOutline = Item<Attendance, '/sites'>;

export type Rules = Site['rules'];

export const MOST_BREAKS = 5;

export type Site = Item<Attendance, '/sites/{key}'>;

export const sitePath = (key: string): string => `/sites/${encodeURIComponent(key)}`;

/** Of several sites none is chosen beforehand: the wrong zone would shift every punch. */
export const onlySite = ([first, second]: SiteOutline[]): string =>
  first && !second ? first.key : '';

export const isLocked = ({ locked }: SiteOutline, date: string): boolean =>
  locked !== null && locked.from <= date && date <= locked.to;
