import { Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { buttonClass } from './button.tsx';
import { QrCode } from './qr-code.tsx';

/** A new authenticator key, three ways: to scan, to open on this phone, and to type. */
export function EnrolmentKey({
  secret,
  otpauthUri,
}: {
  secret: string;
  otpauthUri: string;
}): ReactElement {
  const { t } = useLingui();
  // The groups are spaced by style alone, so that a copied key holds no spaces.
  const groups = secret.match(/.{1,4}/g) ?? [];
  return (
    <div className="flex flex-col items-center gap-3 text-center">
      {/* A phone cannot scan its own screen. */}
      <a
        href={otpauthUri}
        className={`${buttonClass({ variant: 'secondary', wide: true })} sm:pointer-fine:hidden`}
      >
        <Trans>Open the app on this phone</Trans>
      </a>
      <QrCode value={otpauthUri} label={t`QR code for your authenticator app`} />
      <p className="text-sm text-muted">
        <Trans>Scan the QR code with the app, or type this key:</Trans>
      </p>
      <code className="max-w-56 rounded-lg bg-sunken px-3 py-2 font-mono text-sm select-all">
        {groups.map((group, index) => (
          <span key={index} className="mx-1 inline-block">
            {group}
          </span>
        ))}
      </code>
    </div>
  );
}
