import type { ReadLanguages } from '@muster/service-kit/mail';

const LANGUAGES = `
  SELECT id::text AS key, locale FROM people WHERE id = ANY ($1::uuid[]) AND locale IS NOT NULL
  UNION ALL SELECT value, locale FROM identifiers JOIN people ON people.id = person_id
    WHERE value = ANY ($2::text[]) AND locale IS NOT NULL
  UNION ALL SELECT NULL, "values"->>'locale' FROM policy`;

export const readLanguages: ReadLanguages = (tx, ids, addresses) =>
  tx.query(LANGUAGES, [ids, addresses]);
