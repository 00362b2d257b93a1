import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { cleanCell } from './clean.ts';
import { FileError, quote } from './file-error.ts';
import { usualWidth, type Grid, type Row } from './grid.ts';
import { columnName, headerMatcher, type HeaderMatch, type Layout } from './header.ts';
import { MAX_COLUMNS, rowTooLong } from './limits.ts';
import type { ReadOptions } from './options.ts';
import type { Source } from './source.ts';

export interface FoundTable<Field> {
  grid: Grid;
  header?: Row;
  firstRow: number;
  fields: (Field | null)[];
  unread: HeaderMatch<Field>['unread'];
  source: Source;
}

interface Candidate<Field> extends HeaderMatch<Field> {
  grid: Grid;
  header: Row;
  lacks: Message | undefined;
  /** Compared in order. */
  scores: number[];
}

const byScore = <Field>(a: Candidate<Field>, b: Candidate<Field>): number =>
  a.scores.map((score, index) => (b.scores[index] ?? 0) - score).find(Boolean) ?? 0;

const describe = ({ format, encoding, sheet }: Grid) => ({ format, encoding, sheet });

function findHeaderless<Field extends string>(grids: Grid[], { headerless }: Layout<Field>) {
  if (!headerless) return undefined;
  const { format, fields, fits } = headerless;
  const isEntry = ({ cells }: Row): boolean => fits(cells.map(cleanCell));
  for (const grid of grids) {
    // A title starts with a word. A first entry that is damaged does not, and is reported.
    const first = grid.head.find(
      (row) => isEntry(row) || row.damage || /^\s*\d/.test(row.cells[0] ?? ''),
    );
    const body = grid.head.filter(({ number }) => first && number >= first.number);
    if (
      !first ||
      !body.some(isEntry) ||
      body.filter((row) => row.damage ?? isEntry(row)).length * 2 < body.length
    )
      continue;
    const source = { ...describe(grid), format, columns: [] };
    return { grid, fields, unread: [], source, firstRow: first.number };
  }
  return undefined;
}

/** Why the best candidate will not do, if it will not. */
function problemWith<Field>({
  header,
  absent,
  rivals,
  lacks,
}: Candidate<Field>): Message | undefined {
  const headers = header.cells.map(cleanCell).filter(Boolean).slice(0, 12).map(quote).join(', ');
  const shown = msg`Row ${{ row: header.number }} has ${headers}.`;
  if (absent[0]) return sentences(msg`No column is called ${{ header: quote(absent[0]) }}.`, shown);
  if (lacks) return sentences(lacks, shown, msg`Map the columns by hand, or add a header row.`);
  if (!rivals) return undefined;
  const [one = '', other = ''] = rivals.map((index) =>
    columnName(index, header.cells[index] ?? ''),
  );
  return msg`Columns ${one} and ${other} stand for the same thing. Say what one of them holds instead, or that it is to be ignored.`;
}

/** Picks the sheet or separator, and the row, that give the most columns a meaning. */
export function findTable<Field extends string>(
  grids: Grid[],
  layout: Layout<Field>,
  { map, headerRow }: ReadOptions,
): FoundTable<Field> {
  const match = headerMatcher(layout, map);
  const candidates = grids.flatMap((grid) => {
    const width = usualWidth(grid.head);
    return grid.head
      .filter(({ number }) => number === (headerRow ?? number))
      .map((header): Candidate<Field> => {
        if (header.cells.length > MAX_COLUMNS) throw rowTooLong(header.number);
        const matched = match(header, grid.head);
        const found = new Set(matched.fields.filter((field) => field !== null));
        const lacks = layout.lacks(found);
        const filled = header.cells.filter((cell) => cell.trim()).length;
        const scores = [
          -matched.absent.length,
          Number(!lacks),
          found.size,
          Math.min(filled, width),
        ];
        return { ...matched, grid, header, lacks, scores };
      });
  });

  const [best] = candidates.sort(byScore);
  if (!best) {
    const message = headerRow
      ? msg`Row ${{ row: headerRow }} is empty.`
      : msg`The file has no rows.`;
    throw new FileError('file_empty', message);
  }
  const headerless = best.lacks && findHeaderless(grids, layout);
  if (headerless) return headerless;

  const { grid, header, fields, unread } = best;
  const columns = header.cells.map((cell, at) => ({
    header: cleanCell(cell),
    field: fields[at] ?? null,
  }));
  const source = { ...describe(grid), headerRow: header.number, columns };
  const problem = problemWith(best);
  if (problem) throw new FileError('columns_unclear', problem, { row: header.number, source });

  const usable = candidates.filter((each) => !problemWith(each));
  const choices = [...new Set(usable.flatMap((each) => each.grid.sheet ?? []))];
  if (choices.length > 1) {
    const message = msg`The sheets ${{ sheets: choices.map(quote).join(', ') }} each hold such a table. Name the one to read.`;
    throw new FileError('sheet_unclear', message, { choices });
  }
  return { grid, header, fields, unread, source, firstRow: header.number + 1 };
}
