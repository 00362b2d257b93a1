import type { Identity, Item } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  buttonClass,
  DataTable,
  EmptyState,
  FormDialog,
  TextField,
  useFormat,
} from '../../components/index.ts';
import { CurrentPasswordField } from '../../features/account/password-fields.tsx';
import { SecurityPage } from '../../features/account/security-page.tsx';
import { formAction, saveName, type RouteArgs } from '../../server/index.server.ts';

type Passkey = Item<Identity, '/users/me/passkeys'>;

export async function loader(args: RouteArgs): Promise<{ items: Passkey[]; addUrl: string }> {
  const items = await args.context.identity.all('/users/me/passkeys');
  return { items, addUrl: `${args.context.urls.issuer}/passkeys/new` };
}

export const action = formAction(({ identity }) => ({
  rename: (fields) =>
    saveName(fields, msg`The passkey is renamed.`, (edit) =>
      identity.patch('/users/me/passkeys/{id}', { params: { id: fields.text('id') }, ...edit }),
    ),
  async remove(fields) {
    await identity.delete('/users/me/passkeys/{id}', {
      params: { id: fields.text('id') },
      body: { currentPassword: fields.exact('currentPassword') },
    });
    return { message: msg`The passkey is removed. Delete it from its device too.` };
  },
}));

function Actions({ id, name, etag }: Passkey): ReactElement {
  const { t } = useLingui();
  const shared = { values: { id }, size: 'small' } as const;
  return (
    <>
      <FormDialog
        {...shared}
        intent="rename"
        etag={etag}
        label={t`Rename`}
        fullLabel={t`Rename ${name}`}
        title={t`Rename the passkey`}
      >
        <TextField name="name" label={t`Name`} defaultValue={name} maxLength={60} required />
      </FormDialog>
      <FormDialog
        {...shared}
        intent="remove"
        variant="danger"
        label={t`Remove`}
        fullLabel={t`Remove ${name}`}
        title={t`Remove ${name}?`}
        description={t`It will no longer sign you in.`}
      >
        <CurrentPasswordField />
      </FormDialog>
    </>
  );
}

export default function Passkeys(): ReactElement {
  const { t } = useLingui();
  const { items, addUrl } = useLoaderData<typeof loader>();
  const format = useFormat();
  const day = (at: string): string => format.date(at, { dateStyle: 'medium' });
  const add = (
    <a href={addUrl} className={buttonClass()}>
      {t`Add a passkey`}
    </a>
  );
  return (
    <SecurityPage>
      <DataTable
        label={t`Passkeys`}
        items={items}
        columns={[
          { header: t`Name`, cell: ({ name }) => name },
          { header: t`Added`, cell: ({ createdAt }) => day(createdAt) },
          {
            header: t`Last used`,
            cell: ({ lastUsedAt }) => (lastUsedAt ? day(lastUsedAt) : t`Never`),
          },
          { header: t`Actions`, kind: 'actions', cell: (passkey) => <Actions {...passkey} /> },
        ]}
        empty={
          <EmptyState title={t`No passkeys yet`} action={add}>
            {t`With a passkey, your fingerprint, face or screen lock replaces both password and code.`}
          </EmptyState>
        }
      />
      {items.length > 0 && add}
    </SecurityPage>
  );
}
