import type { ReactElement, ReactNode } from 'react';

/** A row of `Stat` tiles. */
export function Stats({ children }: { children: ReactNode }): ReactElement {
  return (
    <dl className="grid grid-cols-2 gap-3 md:grid-cols-[repeat(auto-fit,minmax(8rem,1fr))]">
      {children}
    </dl>
  );
}

export function Stat({
  label,
  value,
  hint,
}: {
  label: string;
  value: ReactNode;
  hint?: ReactNode;
}): ReactElement {
  return (
    <div className="min-w-0 rounded-2xl border bg-surface p-4 shadow-card max-md:odd:last:col-span-2">
      <dt className="text-sm text-muted">{label}</dt>
      <dd className="mt-1 text-lg text-balance font-semibold tracking-tight tabular-nums sm:text-xl">
        {value}
      </dd>
      {hint && <dd className="mt-0.5 text-xs text-muted">{hint}</dd>}
    </div>
  );
}
