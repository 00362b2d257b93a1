import type { ReactElement } from 'react';
import { Link, useLocation } from 'react-router';

/** Views of one thing, each with an address of its own: a path, or a query such as `?view=week`. */
export function Tabs({
  label,
  tabs,
  initial = 0,
}: {
  label: string;
  tabs: { to: string; label: string }[];
  /** The index of the tab that shows when the address names none. */
  initial?: number;
}): ReactElement {
  const { pathname, search } = useLocation();
  const query = new URLSearchParams(search);
  const matches = tabs.filter(({ to }) => {
    const [path, wanted] = to.split('?');
    const pairs = [...new URLSearchParams(wanted)];
    return (
      (!path || path === pathname) && pairs.every(([name, value]) => query.get(name) === value)
    );
  });
  const current = matches.sort((a, b) => b.to.length - a.to.length)[0] ?? tabs[initial];
  return (
    <nav aria-label={label} className="flex flex-wrap gap-x-1 border-b print:hidden">
      {tabs.map((tab) => (
        <Link
          key={tab.to}
          to={tab.to}
          preventScrollReset
          aria-current={tab === current ? 'page' : undefined}
          className="flex min-h-11 items-center border-b-2 border-transparent px-3 text-sm font-medium text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-accent"
        >
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}
