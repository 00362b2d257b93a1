import type { ReactElement, ReactNode } from 'react';

/** Fields that are folded away, unless one of them has an error. */
export function Folded({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <details className="space-y-4 not-last:open:pb-4 [&:has([aria-invalid])]:details-content:[content-visibility:visible]">
      <summary className="mb-0 w-fit cursor-pointer py-2 font-medium">{title}</summary>
      {children}
    </details>
  );
}
