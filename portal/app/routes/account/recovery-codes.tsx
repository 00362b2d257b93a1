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
import type { AuthStatus } from '../../server/auth-status.ts';
import { handleForm, type FormAnswer, type RouteArgs } from '../../server/index.server.ts';

const PATH = '/users/me/recovery-codes';

export async function loader({
  context: { identity },
}: RouteArgs): Promise<{ remaining: number; enrolled: boolean }> {
  const [{ remaining }, { methods }] = await Promise.all([
    identity.get<{ remaining: number }>(PATH),
    identity.get<AuthStatus>('/auth/status'),
  ]);
  return { remaining, enrolled: methods.authenticator || methods.passkey };
}

export function action(args: RouteArgs): FormAnswer {
  return handleForm(args, async (fields) => {
    const currentPassword = fields.exact('currentPassword');
    return { data: await args.context.identity.post(PATH, { currentPassword }) };
  });
}

export default function RecoveryCodes(): ReactElement {
  const format = useFormat();
  const { remaining, enrolled } = useLoaderData<typeof loader>();
  const form = useForm<{ codes: string[] }>();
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
