import { quote } from '@muster/tables/read';

export interface NumberedPerson {
  id: string;
  name: string;
  employeeNumber: string;
  deletedAt: Date | null;
}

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
  note: (message: string) => void,
): (number: string) => NumberedPerson | string {
  const alike = new Map<string, NumberedPerson[]>();
  for (const person of people) {
    const key = withoutZeros(person.employeeNumber);
    alike.set(key, [...(alike.get(key) ?? []), person]);
  }
  const narrow = (found: NumberedPerson[], test: (person: NumberedPerson) => boolean) =>
    found.length > 1 && found.some(test) ? found.filter(test) : found;

  return (number) => {
    const all = alike.get(withoutZeros(number)) ?? [];
    const found = isClockLog ? all : narrow(all, (person) => person.employeeNumber === number);
    const [person, other] = narrow(found, ({ deletedAt }) => !deletedAt);
    if (!person) return `Nobody has the employee number ${quote(number)}.`;
    if (other) {
      return `${quote(number)} could be the employee number ${quote(person.employeeNumber)} or ${quote(other.employeeNumber)}.`;
    }
    const rival = all.find((each) => each !== person && !each.deletedAt);
    if (rival && !number.startsWith('0')) {
      note(
        `${quote(number)} is taken for ${person.name}. If the file has lost its zeros, it may mean ${rival.name}, who has ${quote(rival.employeeNumber)}.`,
      );
    }
    return person;
  };
}
