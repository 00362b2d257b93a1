/** A link to a list, with filters that its `FilterBar` shows as set and can clear. */
export function filteredPath(
  path: string,
  filters: Record<string, string>,
  kept: Record<string, string> = {},
): string {
  return `${path}?${new URLSearchParams({ ...kept, ...filters, filtered: Object.keys(filters).join(' ') })}`;
}
