import { verbatim } from '@muster/i18n';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { readTable } from './index.ts';

const layout = {
  fields: { number: ['number'], note: ['note'] },
  lacks: (found) => (found.has('number') ? undefined : verbatim('Found no column for the number.')),
  limit: { rows: 100_000, refusal: verbatim('The file has more than 100_000 people.') },
};

const shared = (index) => `<c t="s"><v>${index}</v></c>`;

/** Its shared strings are the two headers and `text`. */
async function workbookOf({ rows, rowAt, text = 'x', sheets = 1 }) {
  const blank = Array.from({ length: sheets }, () => ({ data: [['number']] }));
  const parts = unzipSync(await writeWorkbook(blank).toBuffer());
  const strings = ['number', 'note', text].map((each) => `<si><t>${each}</t></si>`);
  parts['xl/sharedStrings.xml'] = strToU8(`<sst>${strings.join('')}</sst>`);
  const body = Array.from({ length: rows }, (_, index) => `<row>${rowAt(index)}</row>`).join('');
  const xml = `<worksheet><sheetData><row>${shared(0)}${shared(1)}</row>${body}</sheetData></worksheet>`;
  for (let sheet = 1; sheet <= sheets; sheet++) {
    parts[`xl/worksheets/sheet${sheet}.xml`] = strToU8(xml);
  }
  return Buffer.from(zipSync(parts));
}

async function countRows(file) {
  let count = 0;
  for await (const batch of (await readTable(file, layout)).batches()) count += batch.length;
  return count;
}

const withNote = (index) => `<c r="A${index + 2}"><v>${index}</v></c>${shared(2)}`;
const TOO_MUCH_TEXT = /^The cells hold more than [\d,]+ characters, the limit for a workbook/;

test.each([
  ['a long shared string', { rows: 4000, rowAt: withNote, text: 'a '.repeat(45_000) }],
  ['a shorter one, further down', { rows: 20_000, rowAt: () => shared(2), text: 'a'.repeat(900) }],
  ['a far column in each row', { rows: 20_000, rowAt: () => '<c r="ALL1"><v>1</v></c>' }],
  ['many sheets', { rows: 9, rowAt: withNote, text: 'a'.repeat(90_000), sheets: 30 }],
])('a small workbook that expands by %s is refused', async (_, given) => {
  await expect(countRows(await workbookOf(given))).rejects.toMatchObject({
    code: 'file_too_large',
    message: expect.stringMatching(TOO_MUCH_TEXT),
  });
});

test('a small workbook of millions of empty cells is refused', async () => {
  const file = await workbookOf({ rows: 3000, rowAt: () => '<c/>'.repeat(1000) });
  await expect(countRows(file)).rejects.toThrow('unpacks to more than 100 times its size');
});

test('a paragraph that every row repeats is read', async () => {
  const file = await workbookOf({ rows: 10_000, rowAt: withNote, text: 'word '.repeat(60) });
  expect(await countRows(file)).toBe(10_000);
});
