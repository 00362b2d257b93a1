import { plural, useLingui } from '@muster/i18n/macro';
import { useDeferredValue, useState, type ReactElement } from 'react';
import {
  Button,
  DataTable,
  EmptyState,
  TextField,
  useFormat,
  type Column,
} from '../../components/index.ts';

const PAGE = 25;

/** A list that came whole, searched and paged in the browser. With no rows it is left out. */
export function RowList<Row extends object>({
  title,
  columns,
  rows,
  total = rows.length,
}: {
  title: string;
  columns: Column<Row>[];
  rows: Row[];
  /** Where `rows` holds only some. */
  total?: number;
}): ReactElement | null {
  const { t } = useLingui();
  const format = useFormat();
  const [search, setSearch] = useState('');
  const [start, setStart] = useState(0);
  const wanted = useDeferredValue(search.trim().toLowerCase());
  if (rows.length === 0) return null;

  const found = wanted
    ? rows.filter((row) => Object.values(row).join(' ').toLowerCase().includes(wanted))
    : rows;
  const from = start < found.length ? start : 0;
  const shown = found.slice(from, from + PAGE);
  const first = format.number(from + 1);
  const last = format.number(from + shown.length);
  const all = format.number(found.length);
  const unlisted = total - rows.length;
  return (
    <section aria-label={title} className="space-y-3">
      <div className="flex flex-wrap items-end justify-between gap-3">
        <h2 className="text-lg font-semibold tracking-tight">{title}</h2>
        {rows.length > PAGE && (
          <TextField
            label={t`Search`}
            type="search"
            value={search}
            className="max-sm:w-full"
            onChange={({ target }) => {
              setSearch(target.value);
              setStart(0);
            }}
          />
        )}
      </div>
      <DataTable
        label={title}
        columns={columns}
        items={shown}
        empty={<EmptyState title={t`Nothing matches`}>{t`Try other words.`}</EmptyState>}
      />
      {found.length > PAGE && (
        <div className="flex flex-wrap items-center justify-end gap-2">
          <p className="mr-auto text-sm text-muted">
            {unlisted > 0
              ? t`${first} to ${last} of ${all}; ${plural(unlisted, { one: '# more is not listed', other: '# more are not listed' })}`
              : t`${first} to ${last} of ${all}`}
          </p>
          <Button variant="secondary" disabled={from === 0} onClick={() => setStart(from - PAGE)}>
            {t`Previous`}
          </Button>
          <Button
            variant="secondary"
            disabled={from + PAGE >= found.length}
            onClick={() => setStart(from + PAGE)}
          >
            {t`Next`}
          </Button>
        </div>
      )}
    </section>
  );
}
