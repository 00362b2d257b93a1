import type { Fact } from './fact.ts';

/** `time-off` is time off in lieu, which is taken from the balance. */
export const LEAVE_TYPES = ['vacation', 'sick', 'time-off', 'parental', 'unpaid', 'other'] as const;

export type LeaveDetail = {
  type: (typeof LEAVE_TYPES)[number];
  from: string;
  /** Included. */
  to: string;
  startsAtNoon: boolean;
  endsAtNoon: boolean;
};

export interface Leave extends LeaveDetail {
  id: string;
  personId: string;
}

/** Selects a {@link Leave} from `leaves`. */
export const LEAVE_COLUMNS = `
  id, person_id AS "personId", type, from_date::text AS "from", to_date::text AS "to",
  starts_at_noon AS "startsAtNoon", ends_at_noon AS "endsAtNoon"`;

export function leaveOf(fact: Pick<Fact, 'subjectId' | 'personId'>, detail: LeaveDetail): Leave {
  const { type, from, to, startsAtNoon, endsAtNoon } = detail;
  return { id: fact.subjectId, personId: fact.personId, type, from, to, startsAtNoon, endsAtNoon };
}
