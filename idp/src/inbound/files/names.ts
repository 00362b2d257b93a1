// How files spread a name over their columns.
import { headerKey, type Source, type TableRecord } from '@muster/tables/read';
import type { PersonField } from './headers.ts';

type Values = TableRecord<PersonField>['values'];

const FAMILY_NAME_FIRST = /^(?:(?:nach)?namevorname|apellidosy?nombres?)$/;

const joined = (...parts: (string | undefined)[]): string | undefined =>
  parts.filter(Boolean).join(' ') || undefined;

const includes = (name: string, part: string): boolean =>
  name.split(/[ ,]+/).includes(part.split(' ')[0] ?? '');

/** Gives the whole name that a row of this file holds. */
export function nameReader({ columns }: Source): (values: Values) => string | undefined {
  const has = (wanted: PersonField): boolean => columns.some(({ field }) => field === wanted);
  const header = headerKey(columns.find(({ field }) => field === 'name')?.header ?? '');
  const isInverted = FAMILY_NAME_FIRST.test(header);
  // Beside "Vorname" or "Prénom" alone, the column "Name" or "Nom" holds the family name.
  const mayBeFamilyName = !has('familyName');
  // Beside "Nama Belakang" alone, "Nama" holds the given name.
  const mayBeGivenName = !has('givenName') && header === 'nama';

  return ({ name, givenName, familyName, secondFamilyName }) => {
    if (!name) return joined(givenName, familyName, secondFamilyName);
    if (isInverted) return name.replace(/^([^,]+), ?([^,]+)$/, '$2 $1');
    if (mayBeFamilyName && givenName && !includes(name, givenName)) return joined(givenName, name);
    if (mayBeGivenName && familyName && !includes(name, familyName))
      return joined(name, familyName);
    return name;
  };
}
