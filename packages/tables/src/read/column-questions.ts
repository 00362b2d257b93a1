import { cleanCell } from './clean.ts';
import { FileError, quote } from './file-error.ts';
import type { FoundTable } from './find-table.ts';
import type { Row } from './grid.ts';
import type { Layout } from './header.ts';

interface Question {
  columns: number[];
  message: string;
  isRaisedBy: (row: Row) => boolean;
}

const valueAt = ({ cells }: Row, index: number): string => cleanCell(cells[index] ?? '');

function questionsAbout<Field extends string>(
  { source, fields, unread }: FoundTable<Field>,
  { mayMatter, askIfTwoFit = {} }: Layout<Field>,
  sample: Row[],
): Question[] {
  const found = new Set(fields.filter((field) => field !== null));
  const headerOf = (index: number): string => source.columns[index]?.header ?? '';
  const name = (index: number): string => `${index + 1} (${quote(headerOf(index))})`;

  return unread.flatMap(({ index, fits }): Question | [] => {
    const noun = fits && askIfTwoFit[fits];
    if (noun) {
      const taken = fields.indexOf(fits);
      const columns = [taken, index].sort((a, b) => a - b);
      return {
        columns,
        message: `Columns ${columns.map(name).join(' and ')} could each be ${noun}, and they differ. Say which it is.`,
        isRaisedBy: (row) => ![valueAt(row, taken), ''].includes(valueAt(row, index)),
      };
    }
    const values = sample.map((row) => valueAt(row, index)).filter(Boolean);
    const looksLike = mayMatter?.({ header: headerOf(index), values, fits }, found);
    if (!looksLike) return [];
    return {
      columns: [index],
      message: `Column ${name(index)} looks like ${looksLike}, but would not be read. Say what it holds, or that it is to be ignored.`,
      isRaisedBy: (row) => valueAt(row, index) !== '',
    };
  });
}

/**
 * Gives a check that throws at the first row in which an unread column would lose something. The
 * error also holds the other questions that the rows of `sample` raise.
 */
export function columnCheck<Field extends string>(
  table: FoundTable<Field>,
  layout: Layout<Field>,
  sample: Row[],
): (row: Row) => void {
  const questions = questionsAbout(table, layout, sample);
  return (row) => {
    if (!questions.some(({ isRaisedBy }) => isRaisedBy(row))) return;
    const raised = questions.filter(({ isRaisedBy }) => [row, ...sample].some(isRaisedBy));
    const inDoubt = new Set(raised.flatMap(({ columns }) => columns));
    const columns = table.source.columns.map((column, index) =>
      inDoubt.has(index) ? { ...column, field: null, inDoubt: true } : column,
    );
    const messages = raised.slice(0, 5).map(({ message }) => message);
    throw new FileError('columns_unclear', messages.join(' '), {
      row: table.source.headerRow,
      source: { ...table.source, columns },
      choices: Object.keys(layout.fields),
    });
  };
}
