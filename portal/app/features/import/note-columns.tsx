import type { Column } from '../../components/index.ts';
import type { RowNote } from './report.ts';

export const NOTE_COLUMNS: Column<RowNote>[] = [
  { header: 'Row', cell: ({ row }) => <span className="whitespace-nowrap">Row {row}</span> },
  { header: 'Why', cell: ({ message }) => <p className="text-left">{message}</p> },
];
