import { cleanCell } from './clean.ts';
import { FileError, quote } from './file-error.ts';
import type { Row } from './grid.ts';

export interface UnreadColumn<Field> {
  header: string;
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
  /** What these columns still lack, in words, if anything. */
  lacks: (found: ReadonlySet<Field>) => string | undefined;
  /**
   * Fields, with their names in words, for which no header wins: where two columns fit one and
   * differ in any row, reading stops until one is mapped by hand.
   */
  askIfTwoFit?: Partial<Record<Field, string>>;
  /**
   * What an unread column looks like, such as "a break", if leaving it out could give a wrong
   * result. Unless it is empty, reading then stops until it is mapped by hand, if only to nothing.
   */
  mayMatter?: (column: UnreadColumn<Field>, found: ReadonlySet<Field>) => string | undefined;
  /** A format that has no header, and how to tell one of its rows. */
  headerless?: { format: string; fields: (Field | null)[]; fits: (cells: string[]) => boolean };
  limit: { rows: number; noun: string };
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
  const bare = text.replace(/\[[^\]]*\]|\((?:required|optional|pflicht\w*)\)|\brequired\s*$/gi, '');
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

const BY_HAND = -1;

export function headerMatcher<Field extends string>(
  { fields }: Layout<Field>,
  map: readonly string[] = [],
): (row: Row) => HeaderMatch<Field> {
  const names = Object.keys(fields) as Field[];
  const known = new Map(
    names.flatMap((field) => fields[field].map((name, rank) => [nameKey(name), { field, rank }])),
  );
  const byHand = map.map((entry) => {
    const split = entry.lastIndexOf('=');
    const target = headerKey(entry.slice(split + 1));
    const field = names.find((name) => headerKey(name) === target) ?? null;
    if (split < 1 || (target && !field)) {
      const message = `Cannot map ${quote(entry)}. Write Header=field, with one of ${names.join(', ')}.`;
      throw new FileError('columns_unclear', message);
    }
    return { header: entry.slice(0, split).trim(), field, rank: BY_HAND };
  });
  const isAbout = (header: string, cell: string, index: number): boolean =>
    /^#\d+$/.test(header) ? header === `#${index + 1}` : headerKey(header) === headerKey(cell);

  return ({ cells }) => {
    const claims = cells.map(
      (cell, index) =>
        byHand.find(({ header }) => isAbout(header, cell, index)) ??
        keysOf(cleanCell(cell))
          .map((key) => known.get(key))
          .find(Boolean),
    );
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
      if (best && best.rank === next?.rank) match.rivals = [best.index, next.index];
    }
    claims.forEach((claim, index) => {
      const fits = claim?.field ?? undefined;
      const decider = fits ? claims[match.fields.indexOf(fits)] : claim;
      if (!match.fields[index] && decider?.rank !== BY_HAND) match.unread.push({ index, fits });
    });
    return match;
  };
}
