const PAGE_SIZE = 50;

export interface ShortList<Row> {
  items: Row[];
  nextCursor: string | null;
}

/** Searches and pages a list that its API gives whole, for a `FilterBar` and a `DataTable`. */
export function shortList<Row extends { name: string }>(
  request: Request,
  rows: Row[],
): ShortList<Row> {
  const query = new URL(request.url).searchParams;
  const wanted = query.get('search')?.trim().toLowerCase() ?? '';
  const found = rows.filter(({ name }) => name.toLowerCase().includes(wanted));
  const start = Math.max(0, Math.trunc(Number(query.get('after'))) || 0);
  const end = start + PAGE_SIZE;
  return { items: found.slice(start, end), nextCursor: end < found.length ? String(end) : null };
}
