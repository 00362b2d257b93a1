import type { Identity, Item } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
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
import {
  forgetNewCodes,
  keepNewCodes,
  readNewCodes,
} from '../../features/account/new-codes.server.ts';
import { CurrentPasswordField } from '../../features/account/password-fields.tsx';
import { NewRecoveryCodes, SecurityPage } from '../../features/account/security-page.tsx';

import { formAction, type RouteArgs } from '../../server/index.server.ts';
import { SetUpLinkNotice } from '../../step-up/no-way.tsx';
import { needsSetUpLink, type ProofOptions } from '../../step-up/options.ts';

interface Loaded extends Pick<Item<Identity, '/users/me/authenticator/set-up'>, 'key'> {
  available: ProofOptions['available'];
  codes: string[] | undefined;
}

export async function loader({ context }: RouteArgs): Promise<Loaded> {
  const [{ available }, { key }, codes] = await Promise.all([
    context.identity.get('/auth/status'),
    context.identity.get('/users/me/authenticator/set-up'),
    readNewCodes(context),
  ]);
  return { available, key, codes };
}

export const action = formAction((context) => ({
  async begin(fields) {
    const body = { currentPassword: fields.exact('currentPassword') };
    await context.identity.post('/users/me/authenticator', { body });
  },
  async confirm(fields) {
    const body = { code: fields.text('code') };
    const { recoveryCodes } = await context.identity.put('/users/me/authenticator', { body });
    await keepNewCodes(context, recoveryCodes);
    return { message: msg`Your authenticator app is set up.` };
  },
  cancel: () => context.identity.delete('/users/me/authenticator/set-up'),
  saved: async () => forgetNewCodes(context),
}));

export default function Authenticator(): ReactElement {
  const { t } = useLingui();
  const { available, key, codes } = useLoaderData<typeof loader>();
  const { roles } = useViewer();
  const enrolled = available.some(({ name }) => name === 'authenticator');
  const cancel = useForm();
  const startAgain = (): void =>
    void cancel.fetcher.submit({ intent: 'cancel' }, { method: 'post' });
  return (
    <SecurityPage>
      <NewRecoveryCodes codes={codes} />
      {key ? (
        <Card
          title={t`Add this key to your app`}
          description={t`Then type the code that the app shows, within 15 minutes.`}
        >
          <Form key={key.secret} intent="confirm">
            <EnrolmentKey secret={key.secret} otpauthUri={key.otpauthUri} />
            <CodeField digits={Number(new URL(key.otpauthUri).searchParams.get('digits') ?? 6)} />
            <div className="flex flex-wrap gap-2 *:max-sm:w-full">
              <SubmitButton>{t`Finish set-up`}</SubmitButton>
              <ScriptButton variant="quiet" onClick={startAgain}>
                {t`Start again`}
              </ScriptButton>
            </div>
          </Form>
        </Card>
      ) : (
        <Card
          title={enrolled ? t`Replace your authenticator app` : t`Set up an authenticator app`}
          description={
            enrolled
              ? t`Your present app keeps working until you confirm the new one.`
              : t`An app on your phone shows the codes that prove it is you. Any authenticator app will do, and so will most password managers.`
          }
          actions={
            enrolled ? <Badge tone="success">{t`In use`}</Badge> : <Badge>{t`Not set up`}</Badge>
          }
        >
          {needsSetUpLink(available, roles) ? (
            <SetUpLinkNotice />
          ) : (
            <Form intent="begin" submit={t`Continue`}>
              <CurrentPasswordField />
            </Form>
          )}
        </Card>
      )}
    </SecurityPage>
  );
}
