import type { ReactElement } from 'react';

/** Muster's mark and name, or an organisation's own `name` and picture (`src`). */
export function Logo({
  name = 'Muster',
  src,
}: {
  name?: string | undefined;
  src?: string | undefined;
}): ReactElement {
  return (
    <span className="inline-flex max-w-full items-center gap-2.5 text-lg font-semibold tracking-tight">
      {src ? (
        // Most logos are drawn for white paper, and a dark one would vanish in the dark theme.
        <img
          src={src}
          alt=""
          className="box-content h-8 max-w-32 rounded-md object-contain dark:bg-white dark:p-1"
        />
      ) : (
        <svg viewBox="0 0 32 32" aria-hidden="true" className="size-8 shrink-0">
          <rect width="32" height="32" rx="9" className="fill-accent" />
          <path
            d="M8.5 22V11.5l6.5 7L23.5 9.5V22"
            fill="none"
            strokeWidth="3"
            strokeLinecap="round"
            strokeLinejoin="round"
            className="stroke-on-accent"
          />
        </svg>
      )}
      <span translate="no" className="truncate">
        {name}
      </span>
    </span>
  );
}
