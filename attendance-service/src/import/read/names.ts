import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { quote } from '@muster/tables/read';
import type { NumberedPerson } from './numbers.ts';

const LETTERS: Record<string, string> = { ß: 'ss', ø: 'o', æ: 'a', ł: 'l', đ: 'd', ı: 'i' };

/** Spelled so that Müller, Mueller and MULLER are the same. */
const wordsOf = (name: string): string[] =>
  name
    .slice(0, 200)
    .toLowerCase()
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[ßøæłđı]/g, (letter) => LETTERS[letter] ?? letter)
    .replace(/([aou])e/g, '$1')
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** Clocks cut names short, and sheets give initials. */
const isShortFor = (short: string, word: string): boolean =>
  short === word || (!/\d/.test(short) && word.startsWith(short));

function isSameName(written: string[], own: string[]): boolean {
  const isCut = written.every((word) => own.some((each) => isShortFor(word, each)));
  const hasMore = own.every((word) => written.includes(word));
  return isCut || hasMore || own.join('').startsWith(written.join(''));
}

export interface NameClash {
  /** False where it may be a nickname, or an earlier name. */
  refuses: boolean;
  message: Message;
}

/** Checks the name that a row gives against the person whom its number found. */
export function nameChecker(
  people: NumberedPerson[],
): (name: string, person: NumberedPerson) => NameClash | undefined {
  const sorted = (words: string[]): string => words.toSorted().join(' ');
  let taken: Set<string> | undefined;

  function check(name: string, person: NumberedPerson): NameClash | undefined {
    const [written, own] = [wordsOf(name), wordsOf(person.name)];
    // A clock that knows no name repeats the number.
    if (person.deletedAt || !/\p{L}/u.test(name) || isSameName(written, own)) return undefined;
    taken ??= new Set(people.map((each) => sorted(wordsOf(each.name))));
    const isStranger = written.length > 1 && !written.some((word) => own.includes(word));
    const refuses = isStranger || taken.has(sorted(written));
    const clash = msg`The row names ${{ name: quote(name) }}, but the number ${{ number: quote(person.employeeNumber) }} belongs to ${{ owner: quote(person.name) }}.`;
    const advice = msg`Mend the row, or ignore the column of names if the number is right.`;
    return { refuses, message: sentences(clash, refuses && advice) };
  }

  const last = new Map<NumberedPerson, [string, NameClash | undefined]>();
  return (name, person) => {
    const known = last.get(person);
    if (known?.[0] === name) return known[1];
    const clash = check(name, person);
    last.set(person, [name, clash]);
    return clash;
  };
}
