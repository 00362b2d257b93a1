/**
 * An SQL condition on an open interval: no check-out can come, because its time has run out or its
 * person is deactivated. Nothing is stored for the latter, so reactivating them undoes it.
 */
export const isGivenUp = (interval: string, now: string): string =>
  `(${interval}.abandon_at < ${now}::timestamptz
    OR (SELECT NOT active FROM people WHERE id = ${interval}.person_id))`;
