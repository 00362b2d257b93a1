import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { cleanCell } from './clean.ts';
import { FileError, quote } from './file-error.ts';
import type { Row } from './grid.ts';

export interface UnreadColumn<Field> {
  header: string;
  /** How a message refers to it: `3 ("Lunch")`. */
  name: string;
  /** Those of the first rows, cleaned, without the empty ones. */
  values: string[];
  /** The field that its header fits, where another column fits it better. */
  fits: Field | undefined;
}

/** What one kind of import looks for in a table. */
export interface Layout<Field extends string> {
  /**
   * Each field's usual headers. Where two columns fit a field, the earlier name here wins. A name
   * in brackets fits only a header that has it in brackets.
   */
  fields: Record<Field, readonly string[]>;
  /** Whether a column's first values rule out the field that its header fits. It is then unread. */
  rulesOut?: (field: Field, header: string, values: () => string[]) => boolean;
  /** Fields that never stop a row or a file: a bad value is passed on, and the first rival wins. */
  lenient?: readonly Field[];
  /** A sentence on what these columns still lack, if anything. */
  lacks: (found: ReadonlySet<Field>) => Message | undefined;
  /**
   * Fields for which no header wins, each with its question: where two columns fit one and differ
   * in any row, reading stops until one is mapped by hand.
   */
  askIfTwoFit?: Partial<Record<Field, (one: string, other: string) => Message>>;
  /**
   * A sentence on what an unread column looks like, if leaving it out could give a wrong result.
   * Unless it is empty, reading then stops until it is mapped by hand, if only to nothing.
   */
  mayMatter?: (column: UnreadColumn<Field>, found: ReadonlySet<Field>) => Message | undefined;
  /** A format that has no header, and how to tell one of its rows. */
  headerless?: { format: string; fields: (Field | null)[]; fits: (cells: string[]) => boolean };
  limit: { rows: number; refusal: Message };
}

/** A header without its letter case, accents, spaces and punctuation. */
export const headerKey = (header: string): string =>
  header
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

const nameKey = (name: string): string => (/^\[.*\]$/.test(name) ? '[' : '') + headerKey(name);

/** `Name [displayName] Required` is tried as its bracketed name, whole, and without remarks. */
function keysOf(header: string): string[] {
  if (!header) return [];
  const text = header.slice(0, 200).normalize('NFKC');
  const bracketed = /\[([^\]]*)\]/.exec(text)?.[1] ?? '';
  const bare = text.replace(
    /\[[^\]]*\]|\((?:required|optional|pflicht\w*|obligatorio|opcional|wajib|opsional)\)|\brequired\s*$/gi,
    '',
  );
  return [`[${bracketed}]`, bracketed, text, bare].map(nameKey).filter(Boolean);
}

export interface HeaderMatch<Field> {
  fields: (Field | null)[];
  /** Two columns that have the same claim to a field. */
  rivals?: [number, number];
  /** The columns that have no field, and about which no mapping by hand has decided. */
  unread: { index: number; fits: Field | undefined }[];
  /** Mapped by hand, but not in this row. */
  absent: string[];
}

export const columnName = (index: number, header: string): string =>
  `${index + 1} (${quote(header)})`;

export const valuesOf = (rows: Row[], index: number): string[] =>
  rows.map(({ cells }) => cleanCell(cells[index] ?? '')).filter(Boolean);

const BY_HAND = -1;

export function headerMatcher<Field extends string>(
  { fields, rulesOut, lenient }: Layout<Field>,
  map: readonly string[] = [],
): (row: Row, head: Row[]) => HeaderMatch<Field> {
  const names = Object.keys(fields) as Field[];
  const known = new Map(
    names.flatMap((field) => fields[field].map((name, rank) => [nameKey(name), { field, rank }])),
  );
  const byHand = map.map((entry) => {
    const split = entry.lastIndexOf('=');
    const target = headerKey(entry.slice(split + 1));
    const field = names.find((name) => headerKey(name) === target) ?? null;
    if (split < 1 || (target && !field)) {
      const message = msg`Cannot map ${{ entry: quote(entry) }}. Write Header=field, with one of ${{ fields: names.join(', ') }}.`;
      throw new FileError('columns_unclear', message);
    }
    return { header: entry.slice(0, split).trim(), field, rank: BY_HAND };
  });
  const isAbout = (header: string, cell: string, index: number): boolean =>
    /^#\d+$/.test(header) ? header === `#${index + 1}` : headerKey(header) === headerKey(cell);

  return ({ number, cells }, head) => {
    const claims = cells.map((cell, index) => {
      const mapped = byHand.find(({ header }) => isAbout(header, cell, index));
      if (mapped) return mapped;
      const claim = keysOf(cleanCell(cell))
        .map((key) => known.get(key))
        .find(Boolean);
      const below = (): Row[] => head.filter((row) => row.number > number);
      const isRuledOut = claim && rulesOut?.(claim.field, cell, () => valuesOf(below(), index));
      return isRuledOut ? undefined : claim;
    });
    const match: HeaderMatch<Field> = {
      fields: cells.map(() => null),
      unread: [],
      absent: byHand
        .map(({ header }) => header)
        .filter((header) => !cells.some((cell, index) => isAbout(header, cell, index))),
    };
    for (const field of names) {
      const [best, next] = claims
        .flatMap((claim, index) => (claim?.field === field ? [{ index, rank: claim.rank }] : []))
        .sort((a, b) => a.rank - b.rank);
      if (best) match.fields[best.index] = field;
      if (best && best.rank === next?.rank && !lenient?.includes(field))
        match.rivals = [best.index, next.index];
    }
    claims.forEach((claim, index) => {
      const fits = claim?.field ?? undefined;
      const decider = fits ? claims[match.fields.indexOf(fits)] : claim;
      if (!match.fields[index] && decider?.rank !== BY_HAND) match.unread.push({ index, fits });
    });
    return match;
  };
}
