import type { ReactElement } from 'react';

const RING = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18Z';
const PATHS = {
  alert: `${RING}M12 7.5v5.5M12 16.5h.01`,
  back: 'm14.5 6-6 6 6 6',
  building: 'M3 20.5h18M5.5 20.5v-16h9v16M14.5 10h4v10.5M9 8.5h2M9 12.5h2M9 16.5h2',
  calendar: 'M4 6h16v14H4ZM4 10.5h16M8.5 3.5v4M15.5 3.5v4',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  clock: `${RING}M12 7.5V12l3 2`,
  close: 'm6 6 12 12M18 6 6 18',
  download: 'M12 4v11m-4.5-4.5L12 15l4.5-4.5M5 19.5h14',
  globe: `${RING}M3 12h18M12 3c-5 5-5 13 0 18 5-5 5-13 0-18Z`,
  menu: 'M4 7h16M4 12h16M4 17h16',
  next: 'm9.5 6 6 6-6 6',
  people:
    'M9 5a3.2 3.2 0 1 0 0 6.4A3.2 3.2 0 0 0 9 5ZM3 19.5c.4-6.5 11.6-6.5 12 0M16 5.5c3 .7 3 4.7 0 5.4M18 15c1.8.8 2.8 2.3 3 4.5',
  person: 'M12 4a3.7 3.7 0 1 0 0 7.4A3.7 3.7 0 0 0 12 4ZM5 20c.5-7 13.5-7 14 0',
  sheet: 'M5.5 3.5h9l4 4v13h-13ZM9 12h6M9 16h6M9 8h2',
  shield: 'm12 3 7.5 3v6c0 4.5-3.5 7.5-7.5 9-4-1.5-7.5-4.5-7.5-9V6ZM9 12l2 2 4-4',
};

export type IconName = keyof typeof PATHS;

/** Decoration only: words beside it, or a label on its button, carry the meaning. */
export function Icon({
  name,
  className = 'size-5',
}: {
  name: IconName;
  className?: string;
}): ReactElement {
  return (
    <svg
      viewBox="0 0 24 24"
      aria-hidden="true"
      strokeWidth="1.75"
      strokeLinecap="round"
      strokeLinejoin="round"
      className={`shrink-0 fill-none stroke-current ${className}`}
    >
      <path d={PATHS[name]} />
    </svg>
  );
}
