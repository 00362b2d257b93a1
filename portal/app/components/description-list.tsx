import type { ReactElement, ReactNode } from 'react';

/** Facts about one thing, by their names. A fact with no value is left out. */
export function DescriptionList({ items }: { items: Record<string, ReactNode> }): ReactElement {
  return (
    <dl className="divide-y text-sm">
      {Object.entries(items)
        .filter(([, value]) => Boolean(value) || value === 0)
        .map(([term, value]) => (
          <div
            key={term}
            className="flex flex-wrap items-baseline justify-between gap-x-6 gap-y-0.5 py-2.5 first:pt-0 last:pb-0 sm:grid sm:grid-cols-3"
          >
            <dt className="text-muted">{term}</dt>
            <dd className="min-w-0 sm:col-span-2">{value}</dd>
          </div>
        ))}
    </dl>
  );
}
