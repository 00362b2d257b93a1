import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { encode } from 'uqr';

/** Black on white in the dark theme too, inside the four-module margin that scanners need. */
export function QrCode({
  value,
  label,
  className = 'size-56',
}: {
  value: string;
  label?: string;
  className?: string;
}): ReactElement {
  const { t } = useLingui();
  const { data, size } = encode(value, { ecc: 'M', border: 4 });
  const modules = data.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')),
  );
  return (
    <svg
      role="img"
      aria-label={label ?? t`QR code`}
      viewBox={`0 0 ${size} ${size}`}
      shapeRendering="crispEdges"
      className={`max-w-full rounded-xl border ${className}`}
    >
      <rect width={size} height={size} fill="#fff" />
      <path d={modules.join('')} fill="#000" />
    </svg>
  );
}
