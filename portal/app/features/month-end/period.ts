import type { Attendance, Item } from '@muster/api-client';

/** One site's month. */
export type Period = Item<Attendance, '/sites/{key}/months/{month}'>;
export type Signature = Period['approved'];

type Blocker = Period['blockers'][number];
export type PersonalBlocker = Blocker & Record<'personId' | 'personName' | 'date', string>;

/** The others concern the month as a whole. */
export const isPersonal = (blocker: Blocker): blocker is PersonalBlocker =>
  blocker.personId !== null;

export const monthPath = (site: string, month: string): string =>
  `/month-end/${encodeURIComponent(site)}/${month}`;
