import { useLingui } from '@muster/i18n/macro';
import type { Column } from '../../components/index.ts';
import type { RowNote } from './report.ts';

export function useNoteColumns(): Column<RowNote>[] {
  const { t } = useLingui();
  return [
    {
      header: t`Row`,
      cell: ({ row }) => <span className="whitespace-nowrap">{t`Row ${row}`}</span>,
    },
    { header: t`Why`, cell: ({ message }) => <p className="text-left">{message}</p> },
  ];
}
