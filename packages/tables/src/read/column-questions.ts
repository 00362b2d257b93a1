import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { cleanCell } from './clean.ts';
import { FileError } from './file-error.ts';
import type { FoundTable } from './find-table.ts';
import type { Row } from './grid.ts';
import { columnName, valuesOf, type Layout } from './header.ts';

interface Question {
  columns: number[];
  message: Message;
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
  const name = (index: number): string => columnName(index, headerOf(index));

  return unread.flatMap(({ index, fits }): Question | [] => {
    const ask = fits && askIfTwoFit[fits];
    if (ask) {
      const taken = fields.indexOf(fits);
      const [one, other] = [Math.min(taken, index), Math.max(taken, index)];
      return {
        columns: [one, other],
        message: ask(name(one), name(other)),
        isRaisedBy: (row) => ![valueAt(row, taken), ''].includes(valueAt(row, index)),
      };
    }
    const values = valuesOf(sample, index);
    const looksLike = mayMatter?.(
      { header: headerOf(index), name: name(index), values, fits },
      found,
    );
    if (!looksLike) return [];
    return {
      columns: [index],
      message: sentences(looksLike, msg`Say what it holds, or that it is to be ignored.`),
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
    throw new FileError('columns_unclear', sentences(...messages), {
      row: table.source.headerRow,
      source: { ...table.source, columns },
      choices: Object.keys(layout.fields),
    });
  };
}
