import { Onward } from '../../base/pages/document.tsx';
import type { View } from '../../base/pages/page.ts';
import type { Person } from '../../directory/person.ts';

/** Offers the account that is signed in, above the form for any other. */
export function selectAccountView(signIn: View, person: Person, continuePath: string): View {
  const body = (
    <>
      <Onward href={continuePath}>{`Continue as ${person.name}`}</Onward>
      <p className="text-center text-sm text-muted">
        {`You are signed in as ${person.username}. To use another account, sign in below.`}
      </p>
      {signIn.body}
    </>
  );
  return { ...signIn, title: 'Choose an account', body };
}
