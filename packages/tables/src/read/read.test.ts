import { buffer } from 'node:stream/consumers';
import { verbatim } from '@muster/i18n';
import { english } from '@muster/i18n/english';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { writeCsv, writeXlsx } from '../write/index.ts';
import { cleanText, FileError, MAX_FILE_BYTES, readTable } from './index.ts';

const layout = {
  fields: { number: ['number', 'Personalnummer'], name: ['name', 'displayName'], at: ['at'] },
  lacks: (found) => (found.has('number') ? undefined : verbatim('Found no column for the number.')),
  limit: { rows: 100, refusal: verbatim('The file has more than 100 people.') },
};

async function read(file, options) {
  const table = await readTable(Buffer.from(file), layout, options);
  const records = [];
  for await (const batch of table.batches()) records.push(...batch);
  return records;
}
const values = async (file, options) =>
  (await read(file, options)).map((r) => (r.problem ? english(r.problem) : r.values));
const workbook = (...sheets) => writeWorkbook(sheets).toBuffer();

const clean = 'number,name\n00123,Ada Müller\n00124,"Bo O\'Neil, Jr."\n';
const expected = [
  { number: '00123', name: 'Ada Müller' },
  { number: '00124', name: "Bo O'Neil, Jr." },
];
const separated = (mark) => clean.replace(/,(?! )/g, mark);

describe('text', () => {
  test.each(
    Object.entries({
      semicolons: separated(';').replaceAll('"', ''),
      tabs: separated('\t'),
      bars: separated('|'),
      'spaces around separators': separated(' , '),
      'a sep= line': `sep=:\r\n${separated(':')}`,
      'a byte order mark': `\uFEFF${clean}`,
      'Windows-1252': iconv.encode(clean, 'windows-1252'),
      'UTF-16 with a mark': iconv.encode(clean, 'utf-16le', { addBOM: true }),
      'UTF-16 without one': iconv.encode(clean, 'utf-16be'),
      'decomposed accents': clean.normalize('NFD'),
      'no-break spaces': clean.replaceAll(' ', '\u00A0'),
      'old Mac line ends': clean.replaceAll('\n', '\r'),
      'mixed line ends': clean.replace('\n', '\r\n'),
      'a DOS end mark': `${clean}\x1A`,
      'titles and empty rows': `Staff, by number\nNumber\n,\n${clean.replaceAll('\n', '\n ,\n')}`,
      'decorated headers': clean.replace('number,name', 'NUMBER [Required], Nom [displayName] *'),
      'a repeated header': clean.replace('00124', 'number,name\n00124'),
      'a separator at the end of each row': clean.replace(/(?<!name)\n/g, ',\n'),
      'protected zeros': clean.replace('00123', '="00123"').replace('00124', "'00124"),
    }),
  )('with %s reads like a clean file', async (_, file) => {
    expect(await values(file)).toEqual(expected);
  });

  test('numbers its rows as a spreadsheet does', async () => {
    const records = await read('Title\n\nnumber,name\n1,"two\nlines"\n\n2,b');
    expect(records.map(({ row }) => row)).toEqual([4, 6]);
  });

  test('names the rows whose values have shifted or failed', async () => {
    expect(await values('number,name,at\n1,Bo, Jr.,\n2,#N/A,\n3,Cy,\n4,Di,')).toEqual([
      expect.stringContaining('has 4 values, but the header has 3'),
      'Column 2 holds the spreadsheet error #N/A.',
      { number: '3', name: 'Cy' },
      { number: '4', name: 'Di' },
    ]);
  });

  test('can have its columns mapped by name or position', async () => {
    const file = 'Staff\nBadge,Who,name\n7,Ada,x';
    await expect(read(file)).rejects.toThrow('Found no column for the number. Row 2 has "Badge"');
    expect(await values(file, { map: ['badge=number', '#2=Name'] })).toEqual([
      { number: '7', name: 'Ada' },
    ]);
    expect(await values(file, { map: ['Badge=number', 'name='] })).toEqual([{ number: '7' }]);
    await expect(read(file, { map: ['Card=number'] })).rejects.toThrow(
      'No column is called "Card"',
    );
    await expect(read(file, { map: ['Badge=role'] })).rejects.toThrow('one of number, name, at');
  });

  test.each([
    ['nothing', '', 'The file is empty'],
    ['blank lines', '\n \n', 'no rows'],
    ['an open quotation mark', 'number,name\n1,a\n2,"b\n3,c\n', 'in row 3 is not closed'],
    ['a row-swallowing one', 'number,name\n1,"a\n2,"b"\n', 'in row 2 is not closed'],
    ['one column twice', 'number,name,Name\n1,a,b', 'Columns 2 ("name") and 3 ("Name")'],
    ['too many rows', `number\n${'1\n'.repeat(101)}`, 'more than 100 people'],
    ['an endless line', `\n${','.repeat(200_000)}`, 'Row 2 has more than'],
    [
      'the bytes of a picture',
      Buffer.from(Array.from({ length: 999 }, (_, at) => at * 7)),
      'not a CSV',
    ],
    ['too many bytes', Buffer.alloc(MAX_FILE_BYTES + 1), 'larger than 50 MB'],
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old XLS'],
  ])('with %s is refused by cause', async (_, file, message) => {
    await expect(read(file)).rejects.toThrow(message);
  });
});

describe('a workbook', () => {
  const table = [['Number', 'Name'], ...expected.map(Object.values)];
  const rewritten = async (path, change) => {
    const parts = unzipSync(await workbook({ data: table }));
    return Buffer.from(zipSync({ ...parts, [path]: strToU8(change(strFromU8(parts[path]))) }));
  };

  test('is searched for its table, past notes and margins', async () => {
    const data = [['Staff'], [null], ...table.map((row) => [null, ...row])];
    const file = await workbook({ sheet: 'Notes', data: [['Read me']] }, { sheet: 'Staff', data });
    expect(await read(file)).toEqual(expected.map((each, at) => ({ row: at + 4, values: each })));
  });

  test('gives numbers and dates as they are shown', async () => {
    const at = (iso, format) => ({ value: new Date(iso), type: Date, format });
    const data = [
      ['number', 'at'],
      [{ value: 123, format: '00000' }, at('2026-03-02T08:00:03Z', 'dd/mm/yy hh:mm')],
      [12025550101, at('2026-03-02', 'mm/dd/yyyy')],
      [
        { value: 7, format: '0 "days"' },
        { value: 0.6875, format: 'hh:mm' },
      ],
    ];
    expect(await values(await workbook({ data }))).toEqual([
      { number: '00123', at: '2026-03-02 08:00:03' },
      { number: '12025550101', at: '2026-03-02' },
      { number: '7', at: '16:30:00' },
    ]);
  });

  test.each(['[h]:mm', 'hh:mm'])(
    'keeps the hours past midnight of a time in %s',
    async (format) => {
      const data = [['number', 'at'], ...[1, 1.25].map((value) => [7, { value, format }])];
      const times = (await values(await workbook({ data }))).map(({ at }) => at);
      expect(times).toEqual(['24:00:00', '30:00:00']);
    },
  );

  test('with two such tables asks which', async () => {
    const file = await workbook(
      { sheet: 'A', data: table.slice(0, 2) },
      { sheet: 'B', data: table },
    );
    await expect(read(file)).rejects.toThrow('"A", "B" each hold such a table');
    expect(await values(file, { sheet: 'b' })).toEqual(expected);
  });

  test('joins styled runs, and leaves out phonetic guides', async () => {
    const runs = '<r><t>Ada </t></r><r><t>&#x1F600;</t></r><rPh><t>x</t></rPh>';
    const file = await rewritten('xl/sharedStrings.xml', (xml) =>
      xml.replace(/<t[^>]*>Ada Müller<\/t>/, runs),
    );
    expect((await values(file))[0].name).toBe('Ada 😀');
  });

  test.each([
    [500 * 1024 * 1024, 'too large once unpacked'],
    [10, 'damaged'],
  ])('is refused when a part claims to unpack to %d bytes', async (size, message) => {
    const file = await rewritten('xl/worksheets/sheet1.xml', (xml) => xml);
    // In the central directory, the unpacked size lies 22 bytes before the name.
    file.writeUInt32LE(size, file.lastIndexOf('xl/worksheets/sheet1.xml') - 22);
    await expect(read(file)).rejects.toThrow(message);
  });

  test('is refused when a value lies far to the right', async () => {
    const file = await rewritten('xl/worksheets/sheet1.xml', (xml) =>
      xml.replace('"B2"', '"XFD2"'),
    );
    await expect(read(file)).rejects.toThrow('Row 2 has more than 1,000 columns');
  });
});

describe('any input', () => {
  const pieces = fc.constantFrom(...',;\t"\n\r|=<>&- aé山😀0', '_x0041_');
  const columns = Object.keys(layout.fields).map((key) => ({
    header: key,
    value: (row) => row[key],
  }));

  test.each([
    ['CSV', writeCsv],
    ['German CSV', (table) => writeCsv({ ...table, dialect: 'excel-de' })],
    ['XLSX', writeXlsx],
  ])('written as %s reads back', async (_, write) => {
    const name = fc.string({ unit: pieces }).map((text) => `n${text}`);
    const rows = fc.array(fc.record({ number: fc.stringMatching(/^[-=]?\d{1,6}$/), name }));
    const property = fc.asyncProperty(rows, async (written) => {
      expect(await values(await buffer(write({ columns, rows: written })))).toEqual(
        written.map((row) => ({ ...row, name: cleanText(row.name) })),
      );
    });
    await fc.assert(property, { seed: 6, numRuns: 60 });
  });

  test('with damage is read or refused, and never crashes', async () => {
    const packed = await buffer(writeXlsx({ columns, rows: expected }));
    const parts = unzipSync(packed);
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const damage = (bytes, changes) => {
      const copy = Buffer.from(bytes);
      for (const [at, byte] of changes) copy[at % copy.length] = byte;
      return copy;
    };
    const files = fc.oneof(
      fc.string({ unit: pieces, maxLength: 40 }).map((text) => `number,name\n${text}`),
      edits.map((changes) => damage(clean, changes)),
      edits.map((changes) => damage(packed, changes)),
      fc
        .tuple(fc.constantFrom(...Object.keys(parts)), edits)
        .map(([path, changes]) => zipSync({ ...parts, [path]: damage(parts[path], changes) })),
    );
    const property = fc.asyncProperty(files, async (file) => {
      const outcome = await read(file).catch((error) => error);
      if (!Array.isArray(outcome)) expect(outcome).toBeInstanceOf(FileError);
    });
    await fc.assert(property, { seed: 6, numRuns: 400 });
  });
});
