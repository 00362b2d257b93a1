// How files spread a name over their columns.
import { headerKey, type Source, type TableRecord } from '@muster/tables/read';
import type { PersonField } from './headers.ts';

type Values = TableRecord<PersonField>['values'];

const FAMILY_NAME_FIRST = /^(?:(?:nach)?namevorname|apellidosy?nombres?)$/;

/** These may also hold a number, a login or a kind of contract. */
export const MAYBE_NAME = /^(?:(?:empleado|trabajador)a?|karyawan|pegawai|mitarbeiterin)$/;

const joined = (...parts: (string | undefined)[]): string | undefined =>
  parts.filter(Boolean).join(' ') || undefined;

const includes = (name: string, part: string): boolean =>
  name.split(/[ ,]+/).includes(part.split(' ')[0] ?? '');

/** Gives the whole name that a row of this file holds. */
export function nameReader({ columns }: Source): (values: Values) => string | undefined {
  const has = (wanted: PersonField): boolean => columns.some(({ field }) => field === wanted);
  const headerOf = (wanted: PersonField): string =>
    headerKey(columns.find(({ field }) => field === wanted)?.header ?? '');
  const header = headerOf('name');
  const prefersParts = MAYBE_NAME.test(header) && has('givenName') && has('familyName');
  const isInverted = FAMILY_NAME_FIRST.test(header);
  // Beside "Vorname" or "Prénom" alone, the column "Name" or "Nom" holds the family name.
  const mayBeFamilyName = !has('familyName');
  // A "Rufname" may be a nickname, which a whole name does not hold.
  const mayBeNickname = headerOf('givenName') === 'rufname';
  // Beside "Nama Belakang" alone, "Nama" holds the given name.
  const mayBeGivenName = !has('givenName') && header === 'nama';

  return ({ name, givenName, familyName, secondFamilyName }) => {
    if (!name || prefersParts) return joined(givenName, familyName, secondFamilyName);
    if (isInverted) return name.replace(/^([^,]+), ?([^,]+)$/, '$2 $1');
    if (mayBeNickname && name.includes(' ')) return name;
    if (mayBeFamilyName && givenName && !includes(name, givenName)) return joined(givenName, name);
    if (mayBeGivenName && familyName && !includes(name, familyName))
      return joined(name, familyName);
    return name;
  };
}
