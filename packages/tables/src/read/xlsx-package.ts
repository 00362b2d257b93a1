// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- saxen ships no types, and each workspace compiles this file
/// <reference path="./saxen.d.ts" />
import { StringDecoder } from 'node:string_decoder';
import { crc32 } from 'node:zlib';
import { msg } from '@muster/i18n/macro';
import { Parser } from 'saxen';
import { fromBufferPromise, type Entry } from 'yauzl';
import { FileError } from './file-error.ts';
import { MAX_EXPANSION, MAX_UNPACKED_BYTES, MEGABYTE } from './limits.ts';

const MAX_PARTS = 2000;
/** So much is read quickly, however small the file. */
const ALWAYS_UNPACKED_BYTES = 10 * MEGABYTE;
const NAMED_ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Element names come without their namespace prefix. */
export interface XmlListener {
  open?: (name: string, attributes: () => Record<string, string>) => void;
  close?: (name: string) => void;
  text?: (text: string) => void;
}

export interface XlsxPackage {
  has: (path: string) => boolean;
  /** Parses a part as it unpacks, pausing after each chunk. */
  scan: (path: string, listener: XmlListener) => AsyncGenerator<void>;
  /** Parses a whole part. One that is missing counts as empty. */
  parse: (path: string, listener: XmlListener) => Promise<void>;
}

export const damaged = (): FileError =>
  new FileError('file_unreadable', msg`The workbook is damaged or incomplete. Save it again.`);

export const tooLarge = (): FileError =>
  new FileError('file_too_large', msg`The workbook is too large once unpacked. Save it as CSV.`);

/** Only XML's own entities: those that a document declares are never expanded. */
export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});/g, (_, name: string) => {
    const point = Number(name.replace('#', '0'));
    return NAMED_ENTITIES[name] ?? (point > 0x10ffff ? '\uFFFD' : String.fromCodePoint(point));
  });
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

function xmlParser({
  open,
  close,
  text,
}: XmlListener): Pick<Parser, 'end'> & { write: (xml: string) => void } {
  let unparsed = 0;
  const parser = new Parser();
  parser.on('openTag', (name, attributes) => {
    unparsed = 0;
    open?.(localName(name), attributes);
  });
  parser.on('closeTag', (name) => close?.(localName(name)));
  parser.on('text', (value) => text?.(decodeEntities(value)));
  parser.on('cdata', (value) => text?.(value));
  parser.on('error', () => {
    throw damaged();
  });
  return {
    write(xml) {
      // The parser holds on to an unfinished element, and no real one is this long.
      if ((unparsed += xml.length) > MEGABYTE) throw tooLarge();
      parser.write(xml.replace(/^\uFEFF/, ''));
    },
    end: () => parser.end(),
  };
}

const asFileError = (error: unknown): FileError => (error instanceof FileError ? error : damaged());

export async function openPackage(file: Buffer): Promise<XlsxPackage> {
  const entries = new Map<string, Entry>();
  const zip = await fromBufferPromise(file).catch((error: unknown) => {
    throw asFileError(error);
  });
  try {
    if (zip.entryCount > MAX_PARTS) throw tooLarge();
    let unpacked = 0;
    // yauzl stops a part that unpacks to more than it declares, so these sizes bind.
    for await (const entry of zip.eachEntry()) {
      if ((unpacked += entry.uncompressedSize) > MAX_UNPACKED_BYTES) throw tooLarge();
      entries.set(entry.fileName.toLowerCase(), entry);
    }
  } catch (error) {
    throw asFileError(error);
  }

  const scanned = new Set<Entry>();
  async function* scan(path: string, listener: XmlListener): AsyncGenerator<void> {
    const entry = entries.get(path.toLowerCase());
    if (!entry) throw damaged();
    // Only what is read counts: a picture may pack as well as it likes.
    scanned.add(entry);
    const size = [...scanned].reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
    if (size > Math.max(ALWAYS_UNPACKED_BYTES, MAX_EXPANSION * file.length)) {
      const message = msg`The workbook unpacks to more than ${{ factor: MAX_EXPANSION }} times its size. Save it as CSV.`;
      throw new FileError('file_too_large', message);
    }
    const parser = xmlParser(listener);
    const decoder = new StringDecoder();
    let checksum = 0;
    try {
      for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        parser.write(decoder.write(chunk));
        yield;
      }
      parser.end();
    } catch (error) {
      throw asFileError(error);
    }
    if (checksum !== entry.crc32) throw damaged();
  }

  const has = (path: string): boolean => entries.has(path.toLowerCase());
  return {
    has,
    scan,
    async parse(path, listener) {
      if (!has(path)) return;
      const chunks = scan(path, listener);
      while (!(await chunks.next()).done);
    },
  };
}
