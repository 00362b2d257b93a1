import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { Card, Form, useViewer } from '../../components/index.ts';
import { CurrentPasswordField, NewPasswordField } from '../../features/account/password-fields.tsx';
import { SecurityPage } from '../../features/account/security-page.tsx';
import { handleForm, type FormAnswer, type RouteArgs } from '../../server/index.server.ts';

export async function loader({
  context,
}: RouteArgs): Promise<{ shortest: number; forgotUrl: string }> {
  const { shortest } = await context.identity.get('/auth/password-rules');
  return { shortest, forgotUrl: `${context.urls.issuer}/forgot-password` };
}

export function action(args: RouteArgs): FormAnswer {
  const { identity, session } = args.context;
  return handleForm(args, async (fields) => {
    await identity.patch('/auth/update-password', {
      body: {
        currentPassword: fields.exact('currentPassword'),
        newPassword: fields.exact('newPassword'),
      },
    });
    await session.end();
    return { redirectTo: '/signed-out?password' };
  });
}

export default function Password(): ReactElement {
  const { shortest, forgotUrl } = useLoaderData<typeof loader>();
  return (
    <SecurityPage>
      <Card title="Change your password" description="You will be signed out everywhere.">
        <Form submit="Change password">
          <input hidden readOnly autoComplete="username" value={useViewer().email} />
          <CurrentPasswordField />
          <NewPasswordField shortest={shortest} />
        </Form>
        <p className="text-sm">
          <a href={forgotUrl}>Forgot your password?</a>
        </p>
      </Card>
    </SecurityPage>
  );
}
