import { buttonClass, type ButtonLook } from '@muster/ui';
import type { ReactElement, ReactNode } from 'react';
import { Link, type LinkProps } from 'react-router';
import { Icon } from './icon.tsx';

export function ButtonLink({ variant, size, wide, ...link }: ButtonLook & LinkProps): ReactElement {
  return <Link className={buttonClass({ variant, size, wide })} {...link} />;
}

/** A link to a route whose loader is `download`. */
export function DownloadLink({
  to,
  children,
  'aria-label': fullLabel,
  ...look
}: ButtonLook & { to: string; 'aria-label'?: string; children: ReactNode }): ReactElement {
  // No `download` attribute: the answer may be a page that asks for a code first.
  return (
    <a href={to} aria-label={fullLabel} className={buttonClass({ variant: 'secondary', ...look })}>
      <Icon name="download" className="size-4" />
      {children}
    </a>
  );
}
