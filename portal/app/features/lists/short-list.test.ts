import { expect, test } from 'vitest';
import { shortList } from './short-list.server.ts';

const rows = Array.from({ length: 120 }, (_, index) => ({ name: `Site ${index}` }));

test.each([
  ['', 'Site 0', 50, '50'],
  ['after=50', 'Site 50', 50, '100'],
  ['after=100', 'Site 100', 20, null],
  ['search=site+11', 'Site 11', 11, null],
  ['after=-3', 'Site 0', 50, '50'],
  ['after=nonsense', 'Site 0', 50, '50'],
])('?%s starts at %s', (query, first, length, next) => {
  const { items, nextCursor } = shortList(new Request(`http://localhost/?${query}`), rows);
  expect([items[0].name, items.length, nextCursor]).toEqual([first, length, next]);
});
