import { Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { buttonClass } from './button.tsx';

/** A new set of recovery codes, to copy, print or save. */
export function RecoveryCodes({ codes }: { codes: string[] }): ReactElement {
  const { t } = useLingui();
  const file = [t`Muster recovery codes. Each works once.`, '', ...codes, ''].join('\r\n');
  return (
    <div className="space-y-3">
      <p className="text-sm">
        <Trans>
          If you lose your phone, each of these codes gets you in once. Keep them somewhere safe:
          once you go on, they are not shown again.
        </Trans>
      </p>
      <ul
        aria-label={t`Recovery codes`}
        className="grid grid-cols-[repeat(auto-fit,minmax(max(15ch,40%),1fr))] gap-x-2 gap-y-1.5 rounded-lg bg-sunken p-3 text-center font-mono text-[0.8125rem] whitespace-nowrap sm:text-sm"
      >
        {codes.map((code) => (
          <li key={code} translate="no">
            {code}
          </li>
        ))}
      </ul>
      <a
        href={`data:text/plain;charset=utf-8,${encodeURIComponent(file)}`}
        download="muster-recovery-codes.txt"
        className={buttonClass({ variant: 'secondary', wide: true })}
      >
        <Trans>Save as a file</Trans>
      </a>
    </div>
  );
}
