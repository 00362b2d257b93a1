import { createRequire } from 'node:module';
import { msg } from '@muster/i18n/macro';
import iconv from 'iconv-lite';
import type * as Detector from 'jschardet';
import { FileError, quote } from './file-error.ts';

const UNICODE = ['ascii', 'utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'utf-32'];
const WESTERN = 'windows-1252';
const CODE_PAGES = [
  ...[WESTERN, 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255'],
  ...['windows-1256', 'macintosh', 'cp850', 'cp874', 'cp932', 'gb18030', 'big5', 'cp949'],
];

/** The detector's names that iconv-lite lacks, or that would puzzle a reader. */
const RENAMED: Record<string, string> = {
  ascii: 'utf-8',
  'utf-8-sig': 'utf-8',
  macroman: 'macintosh',
};

/**
 * Anything but the usual Western accents, here and there. Only then is another code page offered
 * to the detector, which has learnt from prose, and takes a list with "Peña" for Hungarian.
 */
const BEYOND_WESTERN = /[^\0-\x7FÀÁÄÅÇÉÍÑÓÖÜßàáâäåçéëíîïñòóôöúü]|[^\0-\x7F]{3}/;

/**
 * The detector judges by the start of its input, so that has to hold the letters in question, and
 * no block of zeros. Cuts are multiples of four, to keep UTF-16 and UTF-32 in step.
 */
function sampleOf(bytes: Buffer): string {
  const raw = bytes.toString('latin1');
  const start = Math.max(raw.search(/[\x80-\xFF]/) - 1000, 0) & ~3;
  return raw
    .slice(start, start + 200_000)
    .replace(/\0{4,}/g, (run) => run.slice(0, run.length % 4));
}

function detect(sample: string): string | undefined {
  // Its models take 60 MB, so it is loaded with the first file.
  const detector = createRequire(import.meta.url)('jschardet') as typeof Detector;
  const detectEncodings = [...UNICODE, ...(BEYOND_WESTERN.test(sample) ? CODE_PAGES : [WESTERN])];
  const name = detector.detect(sample, { detectEncodings }).encoding?.toLowerCase();
  return name && (RENAMED[name] ?? name);
}

/** `named` replaces the guess at a code page. Unicode is no guess, and is read whatever it says. */
export function decodeText(bytes: Buffer, named?: string): { text: string; encoding: string } {
  const detected = detect(sampleOf(bytes));
  const encoding = detected?.startsWith('utf') ? detected : (named ?? detected ?? WESTERN);
  // iconv-lite looks names up in a plain object, and so finds "constructor" too.
  if (
    !(iconv.encodingExists(encoding) as boolean) ||
    /constructor/i.test(encoding.replace(/[^a-z]/gi, ''))
  ) {
    throw new FileError(
      'encoding_unclear',
      msg`${{ encoding: quote(encoding) }} is not a known encoding.`,
      {
        choices: CODE_PAGES,
      },
    );
  }
  return { text: iconv.decode(bytes, encoding), encoding };
}
