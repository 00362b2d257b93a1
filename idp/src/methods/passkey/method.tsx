import { msg, Trans } from '@muster/i18n/macro';
import { ACR } from '@muster/token-guard';
import { Aside, Onward } from '../../base/pages/document.tsx';
import type { Method, MethodParts, MethodViews } from '../method.ts';
import { ADD_PATH, addPasskeyPage } from './add-page.tsx';
import { PasskeyButton } from './button.tsx';
import { enrolPasskeys, HAS_PASSKEY, PASSKEY, passkeysOf } from './own-passkeys.ts';
import { createWebAuthn, isAnswered, type NewPasskey } from './webauthn.ts';

export function createPasskey(parts: MethodParts): Method<NewPasskey & { name: string }> {
  const { db } = parts;
  const webAuthn = createWebAuthn(parts);

  const views: MethodViews = {
    lead: async ({ acr }) => ({
      instruction: acr === ACR.passkey ? msg`Use your passkey to go on.` : msg`Use your passkey.`,
    }),
    async button({ purpose, personId, lead, error }) {
      if (!webAuthn.available) return undefined;
      // Where it leads, the browser asks for it unprompted, except after a refusal.
      const leads = lead?.name === PASSKEY.name;
      return (
        <PasskeyButton
          ceremony={await webAuthn.requestOptions(purpose, personId)}
          variant={leads ? 'primary' : 'secondary'}
          atOnce={leads && !error}
        >
          {lead ? <Trans>Use a passkey</Trans> : <Trans>Save with a passkey</Trans>}
        </PasskeyButton>
      );
    },
    missing: ({ flowQuery, back }) => ({
      title: msg`You need a passkey`,
      description: msg`This needs a passkey, and you have none yet.`,
      body: (
        <>
          <Onward href={ADD_PATH + flowQuery}>
            <Trans>Add a passkey</Trans>
          </Onward>
          <Aside href={back}>
            <Trans>Go back</Trans>
          </Aside>
        </>
      ),
    }),
  };

  return {
    ...PASSKEY,
    kind: 'factor',
    label: msg`Use a passkey`,
    views,
    verifier: {
      isAnsweredBy: isAnswered,
      async verify({ purpose, answer }, accept) {
        const { personId, spend } = await webAuthn.verifyAssertion(purpose, answer);
        return db.transaction(async (tx) => {
          await spend(tx);
          return accept(tx, personId, PASSKEY);
        });
      },
    },
    enrolled: () => HAS_PASSKEY,
    enrol: (tx, passkeys) => enrolPasskeys(parts, tx, passkeys),
    async remove(tx, personIds) {
      await tx.prisma.passkey.deleteMany({ where: { personId: { in: personIds } } });
    },
    pages: (context) => [addPasskeyPage(context, webAuthn)],
    auditWords: {
      'passkey.added': [msg`Added a passkey`, msg`Passkey added`],
      'passkey.removed': [msg`Removed a passkey`, msg`Passkey removed`],
      'passkey.renamed': [msg`Renamed a passkey`, msg`Passkey renamed`],
    },
    dataOf: async (personId) => ({ passkeys: await passkeysOf(db, personId) }),
  };
}
