import { verbatim } from '@muster/i18n';
import { english } from '@muster/i18n/english';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText, readTable } from './index.ts';

const listOf = (names) =>
  `email;name\r\n${names.map((name, at) => `person${at}@example.com;${name}\r\n`).join('')}`;

describe('an encoding', () => {
  test.each([
    ['windows-1254', ['Gülşen Yıldız', 'Barış Erdoğan', 'Şükrü Aydın']],
    ['windows-1250', ['Jiří Dvořák', 'Zdeněk Černý', 'Růžena Šťastná']],
    ['windows-1250', ['Małgorzata Wiśniewska', 'Paweł Dąbrowski']],
    ['windows-1251', ['Анна Иванова']],
    ['windows-1253', ['Ελένη Παπαδοπούλου']],
    ['windows-1252', ['Ciarán MacÍomhair', 'Siobhán Ní Néill']],
    ['windows-1252', ['Inés Peña', 'Víctor Núñez', 'Begoña Ordóñez']],
    ['windows-1252', ['Þóra Guðrún', 'Søren Kjær', 'Bo O’Neil']],
    ['windows-1252', ['Nicolò Rossi']],
    ['windows-1252', ['Mariä Himmelfahrt']],
    ['utf-8', ['Ada Müller', '山田太郎']],
    ['utf-8', ['Ada Miller']],
  ])('is found: %s for %s', (encoding, names) => {
    const text = listOf(names);
    expect(decodeText(iconv.encode(text, encoding))).toEqual({ text, encoding });
  });

  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'])(
    'with a mark is %s, whatever is named',
    (encoding) => {
      const text = listOf(['Ada Müller']);
      expect(decodeText(iconv.encode(text, encoding, { addBOM: true }), 'cp850').text).toBe(text);
    },
  );

  test.each(['utf-8', 'windows-1252', 'utf-16le'])(
    'is found from one late letter in %s',
    (encoding) => {
      const text = listOf([...Array(9000).fill('Ada Miller'), 'Jürgen Müller']);
      expect(decodeText(iconv.encode(text, encoding)).text.slice(-15)).toBe('Jürgen Müller\r\n');
    },
  );

  test.each([
    ['macintosh', 'Müller'],
    ['cp850', 'Müller'],
    ['shift_jis', '山田太郎'],
  ])('can be named: %s', (encoding, name) => {
    const text = listOf([name]);
    expect(decodeText(iconv.encode(text, encoding), encoding)).toEqual({ text, encoding });
  });

  test.each(['klingon', 'constructor'])('cannot be %s', (name) => {
    expect(() => decodeText(Buffer.from('Müller', 'latin1'), name)).toThrow('not a known encoding');
  });
});

describe('damage', () => {
  const layout = {
    fields: { number: ['number'], name: ['name'] },
    lacks: (found) =>
      found.has('number') ? undefined : verbatim('Found no column for the number.'),
    limit: { rows: 100, refusal: verbatim('The file has more than 100 people.') },
  };
  async function read(file, options) {
    const rows = [];
    for await (const batch of (await readTable(Buffer.from(file), layout, options)).batches()) {
      rows.push(
        ...batch.map(
          ({ row, problem, values }) => `${row} ${problem ? english(problem) : values.name}`,
        ),
      );
    }
    return rows;
  }
  const zeros = (count) => '\0'.repeat(count);

  test.each([
    ['a block before the end of a row', `${zeros(110_000)}y"`, 'zero bytes'],
    ['a block of its own', zeros(512), 'zero bytes'],
    ['a block that joins two rows', `2,"B${zeros(512)}9,"Zed"`, 'zero bytes'],
    ['zeros inside a value', `2${zeros(2)}2,Bo`, 'zero bytes'],
    ['an endless line', 'x'.repeat(200_000), 'more than 100,000 characters'],
    ['garbled letters', '2,MÃ¼ller', 'garbled letters'],
  ])('such as %s spoils only its row', async (_, line, cause) => {
    expect(await read(`number,name\r\n1,Zoë\r\n${line}\r\n3,Cy\r\n`)).toEqual([
      '2 Zoë',
      expect.stringMatching(new RegExp(`^3 .*${cause}`)),
      '4 Cy',
    ]);
  });

  test('before a whole row is named, and the row is read', async () => {
    expect(await read(`number,name\n1,Al\n${zeros(4096)}2,Bo\n3,Cy`)).toEqual([
      '2 Al',
      expect.stringContaining('3 The file is damaged just before this row'),
      '3 Bo',
      '4 Cy',
    ]);
  });

  test('is not seen in zeros that pad a value or the file', async () => {
    const file = `number,name\n1${zeros(8)},Zoë${zeros(21)}\n${zeros(4096)}`;
    expect(await read(iconv.encode(file, 'windows-1252'))).toEqual(['2 Zoë']);
  });

  test('from joining files in two encodings is never read as a name', async () => {
    const file = Buffer.concat([
      Buffer.from('number,name\n1,Müller\n'),
      Buffer.from('2,Jörg\n', 'latin1'),
    ]);
    expect(await read(file, { encoding: 'utf-8' })).toEqual([
      '2 Müller',
      expect.stringContaining('garbled'),
    ]);
    expect((await read(file))[0]).toContain('garbled');
  });
});
