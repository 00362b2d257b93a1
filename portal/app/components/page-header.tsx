import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { useOrganisation } from './viewer.ts';
import { Icon } from './icon.tsx';

/** Starts every page, and names the browser's tab. */
export function PageHeader({
  title,
  description,
  back,
  actions,
}: {
  title: string;
  description?: ReactNode;
  /** The page above this one. */
  back?: { to: string; label: string };
  actions?: ReactNode;
}): ReactElement {
  const organisation = useOrganisation();
  return (
    <div className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3">
      <title>{`${title} · ${organisation.name}`}</title>
      <div className="min-w-0">
        {back && (
          <Link
            to={back.to}
            className="mb-1 -ml-1 flex min-h-8 w-fit items-center gap-1 rounded-md text-sm font-medium text-muted hover:text-ink print:hidden"
          >
            <Icon name="back" className="size-4" />
            {back.label}
          </Link>
        )}
        <h1 className="text-2xl font-semibold tracking-tight lg:text-3xl">{title}</h1>
        {description && <p className="mt-1 max-w-2xl text-muted">{description}</p>}
      </div>
      {actions && (
        <div className="flex flex-wrap gap-2 max-sm:w-full max-sm:*:grow print:hidden">
          {actions}
        </div>
      )}
    </div>
  );
}
