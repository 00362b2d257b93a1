import type { ReactElement, ReactNode } from 'react';

const TONES = {
  info: 'border-info/30 bg-info-soft text-info',
  success: 'border-success/30 bg-success-soft text-success',
  warning: 'border-warning/30 bg-warning-soft text-warning',
  error: 'border-danger/30 bg-danger-soft text-danger',
};

/** A message in the flow of the page. Screen readers announce an error at once. */
export function Notice({
  tone = 'info',
  title,
  className = '',
  children,
}: {
  tone?: keyof typeof TONES;
  title?: string;
  className?: string;
  children?: ReactNode;
}): ReactElement {
  return (
    <div
      role={tone === 'error' ? 'alert' : 'status'}
      className={`rounded-xl border px-4 py-3 text-sm [&_a:not([class])]:font-semibold [&_a:not([class])]:text-current ${TONES[tone]} ${className}`}
    >
      {title && <p className="font-semibold">{title}</p>}
      {children}
    </div>
  );
}
