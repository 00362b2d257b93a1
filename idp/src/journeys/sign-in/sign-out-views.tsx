import { Button, Notice } from '@muster/ui';
import type { Session } from '../../access/sessions/session.ts';
import { Onward } from '../../base/pages/document.tsx';
import type { View } from '../../base/pages/page.ts';

/** Its form posts to `action`. */
export function confirmSignOutView({ person }: Session, action: string, portalUrl: string): View {
  return {
    title: 'Sign out?',
    description: `This signs ${person.name} out of Muster and its apps.`,
    body: (
      <form method="post" action={action}>
        <Button wide>Sign out</Button>
      </form>
    ),
    footer: <a href={portalUrl}>Stay signed in</a>,
  };
}

/** `missed` names the apps that could not be told. */
export function signedOutView(portalUrl: string, missed: string[] = []): View {
  const body = (
    <div className="space-y-5">
      {missed.length > 0 && (
        <Notice tone="warning">
          You may still be signed in to {missed.join(', ')}. Sign out there too.
        </Notice>
      )}
      <Onward href={portalUrl}>Sign in again</Onward>
    </div>
  );
  return { title: 'You are signed out', body };
}
