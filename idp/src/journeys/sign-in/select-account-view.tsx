import { msg, Trans } from '@muster/i18n/macro';
import { Onward } from '../../base/pages/document.tsx';
import type { View } from '../../base/pages/page.ts';
import type { Person } from '../../directory/person.ts';

/** Offers the account that is signed in, above the form for any other. */
export function selectAccountView(signIn: View, person: Person, continuePath: string): View {
  const { name, username } = person;
  const body = (
    <>
      <Onward href={continuePath}>
        <Trans>Continue as {name}</Trans>
      </Onward>
      <p className="text-center text-sm text-muted">
        <Trans>You are signed in as {username}. To use another account, sign in below.</Trans>
      </p>
      {signIn.body}
    </>
  );
  return { ...signIn, title: msg`Choose an account`, body };
}
