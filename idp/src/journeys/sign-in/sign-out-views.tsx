import { allOf, type Message } from '@muster/i18n';
import { msg, Trans } from '@muster/i18n/macro';
import { Said } from '@muster/i18n/react';
import { Button, Notice } from '@muster/ui';
import type { Session } from '../../access/sessions/session.ts';
import { Onward } from '../../base/pages/document.tsx';
import type { View } from '../../base/pages/page.ts';

/** The names of the apps that could not be told of a sign-out. */
type Missed = string[] | 'unknown';

/** Its form posts to `action`. */
export function confirmSignOutView({ person }: Session, action: string, portalUrl: string): View {
  return {
    title: msg`Sign out?`,
    description: msg`This signs ${{ name: person.name }} out of Muster and its apps.`,
    body: (
      <form method="post" action={action}>
        <Button wide>
          <Trans>Sign out</Trans>
        </Button>
      </form>
    ),
    footer: (
      <a href={portalUrl}>
        <Trans>Stay signed in</Trans>
      </a>
    ),
  };
}

/** On the way to the first app that must be told. */
export function signingOutView(href: string): View {
  const body = (
    <Onward href={href}>
      <Trans>Continue</Trans>
    </Onward>
  );
  return { title: msg`Signing you out of your apps`, body };
}

function missedWords(missed: Missed): Message {
  return missed === 'unknown'
    ? msg`You may still be signed in to other apps. Sign out there too.`
    : msg`You may still be signed in to ${{ apps: allOf(missed) }}. Sign out there too.`;
}

export function signedOutView(portalUrl: string, missed: Missed = []): View {
  const body = (
    <div className="space-y-5">
      {(missed === 'unknown' || missed.length > 0) && (
        <Notice tone="warning">
          <Said words={missedWords(missed)} />
        </Notice>
      )}
      <Onward href={portalUrl}>
        <Trans>Sign in again</Trans>
      </Onward>
    </div>
  );
  return { title: msg`You are signed out`, body };
}
