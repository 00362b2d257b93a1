import type { Identity, Item } from '@muster/api-client';
import { EnrolmentKey } from '@muster/ui';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Badge,
  Card,
  CodeField,
  Form,
  ScriptButton,
  SubmitButton,
  useForm,
  useViewer,
} from '../../components/index.ts';
import { CurrentPasswordField } from '../../features/account/password-fields.tsx';
import { NewRecoveryCodes, SecurityPage } from '../../features/account/security-page.tsx';

import { formAction, type RouteArgs } from '../../server/index.server.ts';
import { SetUpLinkNotice } from '../../step-up/no-way.tsx';
import { needsSetUpLink, type ProofOptions } from '../../step-up/options.ts';

export async function loader({ context }: RouteArgs): Promise<ProofOptions['available']> {
  return (await context.identity.get('/auth/status')).available;
}

export const action = formAction(({ identity }) => ({
  async begin(fields) {
    const currentPassword = fields.exact('currentPassword');
    return { data: await identity.post('/users/me/authenticator', { body: { currentPassword } }) };
  },
  async confirm(fields) {
    const data = await identity.put('/users/me/authenticator', {
      body: { code: fields.text('code') },
    });
    return { message: 'Your authenticator app is set up.', data };
  },
}));

export default function Authenticator(): ReactElement {
  const available = useLoaderData<typeof loader>();
  const { roles } = useViewer();
  const enrolled = available.some(({ name }) => name === 'authenticator');
  const begin = useForm<Item<Identity, '/users/me/authenticator', 'post'>>();
  const confirm = useForm<Item<Identity, '/users/me/authenticator', 'put'>>();
  const key = begin.data;
  function startAgain(): void {
    begin.fetcher.reset();
    confirm.fetcher.reset();
  }
  return (
    <SecurityPage>
      <NewRecoveryCodes
        codes={confirm.data?.recoveryCodes}
        onSaved={() => confirm.fetcher.reset()}
      />
      {key ? (
        <Card
          title="Add this key to your app"
          description="Then type the code that the app shows, within 15 minutes."
        >
          <Form intent="confirm" state={confirm} onDone={() => begin.fetcher.reset()}>
            <EnrolmentKey secret={key.secret} otpauthUri={key.otpauthUri} />
            <CodeField digits={Number(new URL(key.otpauthUri).searchParams.get('digits') ?? 6)} />
            <div className="flex flex-wrap gap-2 *:max-sm:w-full">
              <SubmitButton>Finish set-up</SubmitButton>
              <ScriptButton variant="quiet" onClick={startAgain}>
                Start again
              </ScriptButton>
            </div>
          </Form>
        </Card>
      ) : (
        <Card
          title={enrolled ? 'Replace your authenticator app' : 'Set up an authenticator app'}
          description={
            enrolled
              ? 'Your present app keeps working until you confirm the new one.'
              : 'An app on your phone shows the codes that prove it is you. Any authenticator app will do, and so will most password managers.'
          }
          actions={enrolled ? <Badge tone="success">In use</Badge> : <Badge>Not set up</Badge>}
        >
          {needsSetUpLink(available, roles) ? (
            <SetUpLinkNotice />
          ) : (
            <Form intent="begin" submit="Continue" state={begin}>
              <CurrentPasswordField />
            </Form>
          )}
        </Card>
      )}
    </SecurityPage>
  );
}
