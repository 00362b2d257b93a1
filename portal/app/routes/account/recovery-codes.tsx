import type { Identity, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Badge,
  ButtonLink,
  Card,
  EmptyState,
  Form,
  useForm,
  useFormat,
} from '../../components/index.ts';
import { CurrentPasswordField } from '../../features/account/password-fields.tsx';
import { NewRecoveryCodes, SecurityPage } from '../../features/account/security-page.tsx';

import { formAction, type RouteArgs } from '../../server/index.server.ts';
import { hasFactor } from '../../step-up/options.ts';

export async function loader(args: RouteArgs): Promise<{ remaining: number; enrolled: boolean }> {
  const { identity } = args.context;
  const [{ remaining }, { available }] = await Promise.all([
    identity.get('/users/me/recovery-codes'),
    identity.get('/auth/status'),
  ]);
  return { remaining, enrolled: hasFactor(available) };
}

export const action = formAction(({ identity }) => async (fields) => {
  const currentPassword = fields.exact('currentPassword');
  return { data: await identity.post('/users/me/recovery-codes', { body: { currentPassword } }) };
});

export default function RecoveryCodes(): ReactElement {
  const format = useFormat();
  const { remaining, enrolled } = useLoaderData<typeof loader>();
  const form = useForm<Item<Identity, '/users/me/recovery-codes', 'post'>>();
  return (
    <SecurityPage>
      <NewRecoveryCodes codes={form.data?.codes} onSaved={() => form.fetcher.reset()} />
      {!enrolled && (
        <EmptyState
          title="No recovery codes yet"
          action={<ButtonLink to="/account/authenticator">Set up an app</ButtonLink>}
        >
          You get them with your first authenticator app or passkey.
        </EmptyState>
      )}
      {enrolled && !form.data && (
        <Card
          title="Recovery codes"
          description="Each gets you in once without your phone. New ones replace all that you have."
          actions={
            <Badge tone={remaining > 2 ? 'success' : 'warning'}>
              {format.number(remaining)} left
            </Badge>
          }
        >
          <Form submit="Make new codes" state={form}>
            <CurrentPasswordField />
          </Form>
        </Card>
      )}
    </SecurityPage>
  );
}
