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
  return (
    <section aria-label={title} className="space-y-3">
      <div className="flex flex-wrap items-end justify-between gap-3">
        <h2 className="text-lg font-semibold tracking-tight">{title}</h2>
        {rows.length > PAGE && (
          <TextField
            label="Search"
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
        empty={<EmptyState title="Nothing matches">Try other words.</EmptyState>}
      />
      {found.length > PAGE && (
        <div className="flex flex-wrap items-center justify-end gap-2">
          <p className="mr-auto text-sm text-muted">
            {format.number(from + 1)} to {format.number(from + shown.length)} of{' '}
            {format.number(found.length)}
            {total > rows.length && `; ${format.number(total - rows.length)} more are not listed`}
          </p>
          <Button variant="secondary" disabled={from === 0} onClick={() => setStart(from - PAGE)}>
            Previous
          </Button>
          <Button
            variant="secondary"
            disabled={from + PAGE >= found.length}
            onClick={() => setStart(from + PAGE)}
          >
            Next
          </Button>
        </div>
      )}
    </section>
  );
}
