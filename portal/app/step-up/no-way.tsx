import { Trans, useLingui } from '@muster/i18n/macro';
import { Notice } from '@muster/ui';
import type { ReactElement } from 'react';
import { useShell } from '../components/viewer.ts';
import { needsSetUpLink, type ProofOptions } from './options.ts';

export function SetUpLinkNotice(): ReactElement {
  const { t } = useLingui();
  return (
    <Notice tone="warning" title={t`Ask an admin for a set-up link`}>
      {t`Your account has no authenticator app yet, and can get its first one only by such a link.`}
    </Notice>
  );
}

/** What to do when none of a person's methods reaches the level. */
export function NoWay({
  acr,
  available,
}: { acr: string } & Pick<ProofOptions, 'available'>): ReactElement {
  if (needsSetUpLink(available, useShell()?.viewer.roles ?? [])) return <SetUpLinkNotice />;
  return acr.endsWith(':passkey') ? (
    <Notice tone="warning">
      <Trans>
        This needs a passkey. <a href="/account/passkeys">Add one</a> first.
      </Trans>
    </Notice>
  ) : (
    <Notice tone="warning">
      <Trans>
        This needs an authenticator app. <a href="/account/authenticator">Set one up</a> first.
      </Trans>
    </Notice>
  );
}
