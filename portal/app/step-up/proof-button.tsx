import { useLingui } from '@muster/i18n/macro';
import { useEffect, useEffectEvent, useState, type ReactElement } from 'react';
import type { Challenge } from '../../src/api/challenge.ts';
import { ScriptButton } from '../components/script-button.tsx';
import { useHydrated } from '../format/use-hydrated.ts';
import { askForProof } from './prompt.ts';

/** Opens the code dialog for a challenge that a whole page load met. */
export function ProofButton({
  challenge,
  returnTo,
  onProven,
}: {
  challenge: Challenge;
  /** Where a proof on the IdP's pages leads. */
  returnTo: string;
  onProven(): void;
}): ReactElement {
  const { t } = useLingui();
  async function ask(): Promise<void> {
    if (await askForProof({ challenge, forAction: false, returnTo })) onProven();
  }

  // When the router shows this, the person has just closed the dialog: it stays closed.
  const [cameWithPage] = useState(!useHydrated());
  const askAtOnce = useEffectEvent(ask);
  useEffect(() => {
    if (cameWithPage) void askAtOnce();
  }, [cameWithPage]);

  return <ScriptButton onClick={() => void ask()}>{t`Enter a code`}</ScriptButton>;
}
