import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link, useLocation } from 'react-router';
import { dropAllDrafts } from '../components/drafts.ts';
import { Icon } from '../components/icon.tsx';
import { currentLink, groupsFor } from './destinations.ts';
import { useAttendanceInUse, type Viewer } from '../components/viewer.ts';

/** Up to this many links are all in view. Past it, only the current group is open. */
const FEW_LINKS = 12;

function initialsOf(name: string): string {
  const words = name.trim().split(/\s+/);
  const ends = words.length > 1 ? [words[0], words.at(-1)] : words;
  return ends.map((word = '') => [...word][0] ?? '').join('');
}

export function Navigation({
  viewer,
  onChoose,
}: {
  viewer: Viewer;
  onChoose?: () => void;
}): ReactElement {
  const { t, say } = useLingui();
  const groups = groupsFor(viewer, useAttendanceInUse());
  const current = currentLink(groups, useLocation().pathname);
  const few = groups.flatMap((group) => group.links).length <= FEW_LINKS;
  return (
    <div className="flex min-h-0 flex-1 flex-col gap-3">
      <nav
        aria-label={t({ message: 'Main', context: 'navigation' })}
        className="-m-1 flex-1 space-y-1 overflow-y-auto p-1"
      >
        {groups.map(({ label, icon, links }) => (
          <details
            key={icon}
            open={few || links.some((link) => link === current)}
            className="group"
          >
            <summary className="flex min-h-11 list-none items-center gap-3 rounded-lg px-3 font-semibold hover:bg-sunken lg:min-h-10 lg:text-sm [&::-webkit-details-marker]:hidden">
              <Icon name={icon} className="size-5 text-muted" />
              <span className="flex-1">{say(label)}</span>
              <Icon name="next" className="size-4 text-muted transition group-open:rotate-90" />
            </summary>
            <ul className="mt-0.5 mb-2 ml-5.5 space-y-0.5 border-l pl-2">
              {links.map((link) => (
                <li key={link.to}>
                  <Link
                    to={link.to}
                    onClick={onChoose}
                    aria-current={link === current ? 'page' : undefined}
                    className="flex min-h-11 items-center rounded-lg px-3 wrap-anywhere hyphens-auto text-muted hover:bg-sunken hover:text-ink aria-[current]:bg-accent-soft aria-[current]:font-semibold aria-[current]:text-accent lg:min-h-9 lg:text-sm"
                  >
                    {say(link.label)}
                  </Link>
                </li>
              ))}
            </ul>
          </details>
        ))}
      </nav>
      <form
        method="post"
        action="/signed-out"
        onSubmit={dropAllDrafts}
        className="flex items-center gap-3 border-t px-2 pt-4"
      >
        <span
          aria-hidden="true"
          className="grid size-10 shrink-0 place-items-center rounded-full bg-accent-soft text-sm font-semibold text-accent uppercase"
        >
          {initialsOf(viewer.name)}
        </span>
        <div className="min-w-0 flex-1 text-sm">
          <p className="line-clamp-2 font-semibold wrap-anywhere">{viewer.name}</p>
          <button className="min-h-6 rounded-xs text-muted underline underline-offset-2 hover:text-ink">
            {t`Sign out`}
          </button>
        </div>
        {/* For someone who cannot read the rest. */}
        <Link
          to="/profile"
          onClick={onChoose}
          className="grid size-11 shrink-0 place-items-center rounded-lg text-muted hover:bg-sunken hover:text-ink"
        >
          <Icon name="globe" />
          <span className="sr-only">{t`Language`}</span>
        </Link>
      </form>
    </div>
  );
}
