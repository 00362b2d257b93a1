import { fromZod } from '@muster/i18n';
import { english } from '@muster/i18n/english';
import { quote } from '@muster/tables/read';
import { identifierKey, toPhone } from '../../directory/identifiers.ts';
import { personFields } from '../../directory/person.ts';
import type { Candidate, Warn } from './candidate.ts';
import { nameKey, type Known, type PersonIndex } from './person-index.ts';

export const LABELS = {
  email: 'email',
  username: 'username',
  name: 'name',
  employeeNumber: 'employee number',
  department: 'department',
  site: 'site',
  groups: 'groups',
} as const;

/** Puts each value in the spelling that an account has, or gives the first that is not valid. */
export function normalise(candidate: Candidate, warn: Warn): string | undefined {
  for (const field of Object.keys(LABELS) as (keyof typeof LABELS)[]) {
    const given = candidate[field];
    if (given === undefined) continue;
    const { data, error } = personFields[field].safeParse(given);
    if (error)
      return `The ${LABELS[field]} ${quote(String(given))} will not do. ${english(fromZod(error.issues[0]))}`;
    Object.assign(candidate, { [field]: data });
  }
  // A number that is of no use for signing in is no reason to turn a person away.
  const { row, phone } = candidate;
  candidate.phone = phone && toPhone(phone);
  if (phone && !candidate.phone) {
    warn(
      row,
      `The phone number ${quote(phone)} is left out. Write it with its country code, as +12025550101.`,
    );
  }
  return undefined;
}

/**
 * The account that a row is about, if there is one. Under a new email, two of employee number,
 * username and name must agree, so that one mistyped number does not hand over an account.
 */
export function accountOf(candidate: Candidate, known: PersonIndex<Known>): Known | undefined {
  const { email, username, employeeNumber, name } = candidate;
  const byEmail = known.byIdentifier(email);
  if (byEmail && identifierKey(byEmail.email) === identifierKey(email ?? '')) return byEmail;

  // Where a spreadsheet has dropped the zeros, 107 is still 00107.
  const [alike, rival] = email ? known.byNumberAlike(employeeNumber) : [];
  const byNumber = known.byNumber(employeeNumber) ?? (rival ? undefined : alike);
  const other = byNumber ?? known.byIdentifier(username);
  if (!other) return undefined;
  const agreeing = [
    other === byNumber,
    other.username === username,
    nameKey(other.name) === nameKey(name ?? ''),
  ].filter(Boolean).length;
  return agreeing >= (email ? 2 : 1) ? other : undefined;
}
