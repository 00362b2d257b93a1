import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { quote } from '@muster/tables/read';

export interface NumberedPerson {
  id: string;
  name: string;
  employeeNumber: string;
  deletedAt: Date | null;
}

export type Found = NumberedPerson | { problem: Message };

// `12.0` is a spreadsheet's 12, but `12.000` may be twelve thousand.
const withoutZeros = (number: string): string =>
  number
    .normalize('NFKC')
    .toLowerCase()
    .replace(/^0*(\d+)(?:[.,](?!000$)0+)?$/, '$1');

/**
 * Finds whom a number in a file means, or says why it cannot. Clocks and spreadsheets drop leading
 * zeros, so 123 finds 00123. In a clock's log it could mean either, and is refused if both exist.
 */
export function numberFinder(
  people: NumberedPerson[],
  isClockLog: boolean,
  note: (message: Message) => void,
): (number: string) => Found {
  const alike = new Map<string, NumberedPerson[]>();
  for (const person of people) {
    const key = withoutZeros(person.employeeNumber);
    alike.set(key, [...(alike.get(key) ?? []), person]);
  }
  const narrow = (found: NumberedPerson[], test: (person: NumberedPerson) => boolean) =>
    found.length > 1 && found.some(test) ? found.filter(test) : found;

  const noted = new Set<string>();
  return (number) => {
    const all = alike.get(withoutZeros(number)) ?? [];
    const found = isClockLog ? all : narrow(all, (person) => person.employeeNumber === number);
    const [person, other] = narrow(found, ({ deletedAt }) => !deletedAt);
    if (!person)
      return { problem: msg`Nobody has the employee number ${{ number: quote(number) }}.` };
    if (other) {
      return {
        problem: msg`${{ number: quote(number) }} could be the employee number ${{ one: quote(person.employeeNumber) }} or ${{ other: quote(other.employeeNumber) }}.`,
      };
    }
    const rival = all.find((each) => each !== person && !each.deletedAt);
    if (rival && !number.startsWith('0') && !noted.has(number)) {
      noted.add(number);
      note(
        msg`${{ number: quote(number) }} is taken for ${{ name: person.name }}. If the file has lost its zeros, it may mean ${{ otherName: rival.name }}, who has ${{ otherNumber: quote(rival.employeeNumber) }}.`,
      );
    }
    return person;
  };
}
