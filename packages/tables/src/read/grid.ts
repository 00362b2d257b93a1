import type { Message } from '@muster/i18n';

export interface Row {
  /** As a spreadsheet numbers it: from 1, empty rows included. */
  number: number;
  cells: string[];
  /** Why its cells cannot be trusted. */
  damage?: Message;
}

/** One way to see rows in a file: a sheet of a workbook, or text split at one separator. */
export interface Grid {
  format: 'csv' | 'tsv' | 'xlsx';
  encoding?: string;
  sheet?: string;
  /** The first rows. Here and below, empty rows are left out. */
  head: Row[];
  /** All rows, a batch at a time. `width` is the number of cells that most of them have. */
  batches: (width: number) => AsyncIterable<Row[]>;
}

export const isFilled = ({ cells, damage }: Row): boolean =>
  Boolean(damage) || cells.some((cell) => /[^\s\0]/.test(cell));

/** The number of cells that most rows have; of two as common, the smaller. */
export function usualWidth(rows: Row[]): number {
  const widths = rows.flatMap(({ cells, damage }) => (damage ? [] : cells.length));
  const count = (width: number): number => widths.filter((other) => other === width).length;
  return widths.toSorted((a, b) => count(b) - count(a) || a - b)[0] ?? 0;
}
