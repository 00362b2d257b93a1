import { plural, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { Badge, ButtonLink, Card, EmptyState, Form } from '../../components/index.ts';
import {
  forgetNewCodes,
  keepNewCodes,
  readNewCodes,
} from '../../features/account/new-codes.server.ts';
import { CurrentPasswordField } from '../../features/account/password-fields.tsx';
import { NewRecoveryCodes, SecurityPage } from '../../features/account/security-page.tsx';

import { formAction, type RouteArgs } from '../../server/index.server.ts';
import { hasFactor } from '../../step-up/options.ts';

interface Loaded {
  remaining: number;
  enrolled: boolean;
  codes: string[] | undefined;
}

export async function loader(args: RouteArgs): Promise<Loaded> {
  const { identity } = args.context;
  const [{ remaining }, { available }] = await Promise.all([
    identity.get('/users/me/recovery-codes'),
    identity.get('/auth/status'),
  ]);
  return { remaining, enrolled: hasFactor(available), codes: await readNewCodes(args.context) };
}

export const action = formAction((context) => ({
  async replace(fields) {
    const body = { currentPassword: fields.exact('currentPassword') };
    const { codes } = await context.identity.post('/users/me/recovery-codes', { body });
    await keepNewCodes(context, codes);
  },
  saved: async () => forgetNewCodes(context),
}));

export default function RecoveryCodes(): ReactElement {
  const { t } = useLingui();
  const { remaining, enrolled, codes } = useLoaderData<typeof loader>();
  return (
    <SecurityPage>
      <NewRecoveryCodes codes={codes} />
      {!enrolled && (
        <EmptyState
          title={t`No recovery codes yet`}
          action={<ButtonLink to="/account/authenticator">{t`Set up an app`}</ButtonLink>}
        >
          {t`You get them with your first authenticator app or passkey.`}
        </EmptyState>
      )}
      {enrolled && !codes && (
        <Card
          title={t`Recovery codes`}
          description={t`Each gets you in once without your phone. New ones replace all that you have.`}
          actions={
            <Badge tone={remaining > 2 ? 'success' : 'warning'}>
              {t`${plural(remaining, { one: '# left', other: '# left' })}`}
            </Badge>
          }
        >
          <Form intent="replace" submit={t`Make new codes`}>
            <CurrentPasswordField />
          </Form>
        </Card>
      )}
    </SecurityPage>
  );
}
