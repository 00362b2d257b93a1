import type { ReactElement, ReactNode } from 'react';
import { Card } from './card.tsx';
import { Logo } from './logo.tsx';

/** The body of a page with one job and no navigation: sign-in, set-up, an error. */
export function AuthShell({
  title,
  description,
  logo = <Logo />,
  footer,
  end,
  children,
}: {
  title: string;
  description?: ReactNode;
  logo?: ReactNode;
  footer?: ReactNode;
  /** Follows the page's main part. */
  end?: ReactNode;
  children?: ReactNode;
}): ReactElement {
  return (
    <div className="mx-auto flex min-h-dvh w-full max-w-md flex-col gap-4 px-4 py-8 sm:pt-[12vh]">
      <main className="flex flex-col gap-6">
        <div className="flex justify-center">{logo}</div>
        <Card className="sm:p-8">
          <h1 className="text-2xl font-semibold tracking-tight">{title}</h1>
          {description && <p className="mt-1.5 text-muted">{description}</p>}
          {children && <div className="mt-6 space-y-5 *:w-full">{children}</div>}
        </Card>
        {footer && <div className="text-center text-sm text-muted">{footer}</div>}
      </main>
      {end}
    </div>
  );
}
