import type { z } from 'zod';

type Issue = z.core.$ZodRawIssue;

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'named fields',
  record: 'named fields',
};
const FORMATS: Record<string, string> = {
  email: 'an email address, like name@example.com',
  url: 'a whole URL, like https://example.com/page',
  guid: 'an id, which is a UUID',
  uuid: 'an id, which is a UUID',
  date: 'a date, as YYYY-MM-DD',
  datetime: 'a time, like 2026-03-02T08:00:00Z',
};
const UNITS: Record<string, [one: string, many: string]> = {
  string: ['character', 'characters'],
  array: ['entry', 'entries'],
};

const give = (what: string | undefined): string | undefined => what && `Give ${what}.`;

function bound(words: string, limit: number | bigint, origin: string): string | undefined {
  const unit = UNITS[origin]?.[limit === 1 ? 0 : 1];
  const amount = limit.toLocaleString('en');
  if (unit) return give(`${words} ${amount} ${unit}`);
  return origin === 'number' || origin === 'int' ? give(`${words} ${amount}`) : undefined;
}

/** Forms show these in place of Zod's, which are for programmers. A schema's own message wins. */
export function validationMessage(issue: Issue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined) return 'This is required.';
      // YAML reads 00123 as a number.
      if (issue.expected === 'string' && typeof issue.input === 'number') {
        return 'Give text: put the number in quotes.';
      }
      return give(KINDS[issue.expected]);
    case 'too_small':
      if (issue.origin === 'string' && issue.minimum === 1) return 'This cannot be empty.';
      return bound(issue.inclusive ? 'at least' : 'more than', issue.minimum, issue.origin);
    case 'too_big':
      return bound(issue.inclusive ? 'at most' : 'less than', issue.maximum, issue.origin);
    case 'invalid_format':
      return give(FORMATS[issue.format]);
    case 'invalid_value':
      return give(
        `${issue.values.length > 1 ? 'one of ' : ''}${issue.values.map(String).join(', ')}`,
      );
    case 'unrecognized_keys':
      return `There is no field named "${issue.keys[0]}". Check its spelling and capitals.`;
    default:
      return undefined;
  }
}
