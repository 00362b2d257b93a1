import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { FileError, quote } from './file-error.ts';

interface Decoded {
  text: string;
  encoding: string;
}

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const LEGACY_ENCODINGS = [
  ...['windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254'],
  ...['macintosh', 'cp850', 'shift_jis', 'gb18030', 'big5', 'euc-kr', 'utf-8'],
];

/** What Western European text does not hold, but other encodings do when taken for it. */
const NOT_WESTERN = new RegExp(
  [
    '[\\x80-\\x9F\\uFFFDŸƒ†‡ˆ˜‰¤¦¨¬¯¸]',
    '[^\\0-\\xA0]{4}',
    '[ÂÃ][^\\0-\\x7F]',
    '[a-z][À-Þ]',
    '[A-Za-z][‚„“”•–—™¡-©«-³µ-¹»-¿×÷][a-z]',
    '[a-z][¥£³¹¾]',
  ].join('|'),
);

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];

  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  const head = bytes.subarray(0, 400);
  const zeros = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length / head.length;
  if (zeros(1) > 0.2 && zeros(0) < 0.05) return 'utf-16le';
  if (zeros(0) > 0.2 && zeros(1) < 0.05) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

/** Shows one doubtful word as each encoding would read it, so that a person can pick. */
function unclearEncoding(bytes: Buffer, at: number): FileError {
  const before = bytes.toString('latin1', 0, at);
  const row = (before.match(/\r\n?|\n/g)?.length ?? 0) + 1;
  const start = at - (/[^\s,;"]*$/.exec(before.slice(-20))?.[0].length ?? 0);
  const length = /^[^\t\r\n ,;"]*/.exec(bytes.toString('latin1', start, at + 20))?.[0].length ?? 0;
  const readings = LEGACY_ENCODINGS.map((name) => ({
    name,
    word: iconv.decode(bytes.subarray(start, start + length), name),
  }))
    .filter(({ word }) => /^[\p{L}\p{M}\d'’.@-]+$/u.test(word))
    .map(({ name, word }) => `${quote(word)} in ${name}`);
  const hint = readings.length > 0 ? ` It has ${readings.join(', ')}.` : '';
  return new FileError(
    'encoding_unclear',
    `The file is not UTF-8, and line ${row} does not look like Windows-1252.${hint} Name the encoding, or save the file as "CSV UTF-8".`,
    { row, choices: LEGACY_ENCODINGS },
  );
}

/**
 * Unicode is detected, whatever `named` says. Anything else is Windows-1252 if it reads as
 * Western European text, and otherwise has to be named.
 */
export function decodeText(bytes: Buffer, named?: string): Decoded {
  const encoding = markedEncoding(bytes) ?? named ?? 'windows-1252';
  // iconv-lite looks names up in a plain object, and so finds "constructor" too.
  if (
    !(iconv.encodingExists(encoding) as boolean) ||
    /constructor/i.test(encoding.replace(/[^a-z]/gi, ''))
  ) {
    throw new FileError('encoding_unclear', `${quote(encoding)} is not a known encoding.`, {
      choices: LEGACY_ENCODINGS,
    });
  }
  const text = iconv.decode(bytes, encoding);
  const controls = text.slice(0, 2000).match(/[^\P{Cc}\0\t\r\n]/gu)?.length ?? 0;
  if (controls > 20) {
    throw new FileError('file_unreadable', 'This is not a CSV, TSV or XLSX file.');
  }
  if (encoding === 'windows-1252' && named === undefined) {
    const doubtful = text.search(NOT_WESTERN);
    if (doubtful >= 0) throw unclearEncoding(bytes, doubtful);
  }
  return { text, encoding };
}
