import { posix } from 'node:path';
import { msg } from '@muster/i18n/macro';
import { FileError } from './file-error.ts';
import { MAX_ROWS, MEGABYTE } from './limits.ts';
import { numberFormatter, type FormatNumber } from './xlsx-numbers.ts';
import { decodeEntities, tooLarge, type XlsxPackage } from './xlsx-package.ts';

const MAX_SHEETS = 100;
const MAX_STYLES = 65_536;
const MAX_SHARED_CHARACTERS = 100 * MEGABYTE;

export interface Workbook {
  sheets: { name: string; path: string; hidden: boolean }[];
  strings: string[];
  /** By a cell's style number. */
  formatters: FormatNumber[];
}

export const unescapeCell = (text: string): string =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

async function relationsOf(zip: XlsxPackage, part: string) {
  const folder = posix.dirname(part);
  const relations: { id?: string; type: string; path: string }[] = [];
  await zip.parse(posix.join(folder, '_rels', `${posix.basename(part)}.rels`), {
    open(name, attributes) {
      if (name !== 'Relationship') return;
      const { Id: id, Type = '', Target = '' } = attributes();
      const path = posix.resolve('/', folder, Target).slice(1);
      if (relations.push({ id, type: posix.basename(Type), path }) > 10 * MAX_SHEETS)
        throw tooLarge();
    },
  });
  return relations;
}

async function readStrings(zip: XlsxPackage, path: string): Promise<string[]> {
  const strings: string[] = [];
  let current = '';
  let characters = 0;
  let inText = false;
  let inPhonetic = false;
  await zip.parse(path, {
    open(name) {
      if (name === 'si') current = '';
      if (name === 'rPh') inPhonetic = true;
      inText = name === 't' && !inPhonetic;
    },
    text(text) {
      if (inText) current += text;
      if ((characters += text.length) > MAX_SHARED_CHARACTERS) throw tooLarge();
    },
    close(name) {
      inText = false;
      if (name === 'rPh') inPhonetic = false;
      if (name === 'si' && strings.push(unescapeCell(current)) > MAX_ROWS) throw tooLarge();
    },
  });
  return strings;
}

async function readFormatters(zip: XlsxPackage, path: string, from1904: boolean) {
  const codes = new Map<number, string>();
  const formatters: FormatNumber[] = [];
  let section = '';
  await zip.parse(path, {
    open(name, attributes) {
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      if (section === 'numFmts' && name === 'numFmt') {
        const { numFmtId, formatCode = '' } = attributes();
        codes.set(Number(numFmtId), decodeEntities(formatCode.slice(0, 255)));
      } else if (section === 'cellXfs' && name === 'xf') {
        const id = Number(attributes().numFmtId ?? 0);
        formatters.push(numberFormatter(id, codes.get(id), from1904));
      }
      if (codes.size + formatters.length > MAX_STYLES) throw tooLarge();
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return formatters;
}

export async function readWorkbook(zip: XlsxPackage): Promise<Workbook> {
  const main = (await relationsOf(zip, '')).find(({ type }) => type === 'officeDocument')?.path;
  if (!main || !/workbook\d*\.xml$/i.test(main) || !zip.has(main)) {
    const message = zip.has('content.xml')
      ? msg`This is an OpenDocument file. Save the table as XLSX or CSV.`
      : msg`This is an archive, but no XLSX workbook. Save the table as XLSX or CSV.`;
    throw new FileError('file_unreadable', message);
  }
  const relations = await relationsOf(zip, main);
  const pathOf = (wanted: string): string =>
    relations.find(({ type }) => type === wanted)?.path ?? '';

  const sheets: Workbook['sheets'] = [];
  let from1904 = false;
  await zip.parse(main, {
    open(element, attributes) {
      if (element === 'workbookPr') from1904 ||= /^(1|true)$/.test(attributes().date1904 ?? '');
      if (element !== 'sheet') return;
      const { name = '', state = 'visible', ...others } = attributes();
      const id = Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1];
      const target = relations.find((each) => each.id === id && each.type === 'worksheet');
      if (!target) return;
      sheets.push({ name: decodeEntities(name), path: target.path, hidden: state !== 'visible' });
      if (sheets.length > MAX_SHEETS) throw tooLarge();
    },
  });
  return {
    sheets,
    strings: await readStrings(zip, pathOf('sharedStrings')),
    formatters: await readFormatters(zip, pathOf('styles'), from1904),
  };
}
