import type { Identity, Item, Page } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Badge,
  DataTable,
  EmptyState,
  FilterBar,
  FormDialog,
  hasRole,
  TextField,
  useViewer,
  type Column,
} from '../../components/index.ts';
import { AppsHeader } from '../../features/apps/apps-header.tsx';
import type { Fields } from '../../server/fields.ts';
import { formAction, listQuery, saveChanges, type RouteArgs } from '../../server/index.server.ts';

type Api = Item<Identity, '/apis'>;

export function loader({ request, context }: RouteArgs): Promise<Page<Identity, '/apis'>> {
  return context.identity.list('/apis', { query: listQuery(request, 'search') });
}

export const action = formAction(({ identity }) => {
  const bodyOf = (fields: Fields): Pick<Api, 'name' | 'scopes'> => ({
    name: fields.text('name'),
    scopes: fields.text('scopes').match(/[^\s,]+/g) ?? [],
  });
  return {
    async add(fields) {
      await identity.post('/apis', {
        body: { ...bodyOf(fields), identifier: fields.text('identifier') },
      });
      return { message: msg`The API is registered. Now give its scopes to an app.` };
    },
    change: (fields) =>
      saveChanges(fields, bodyOf, async (edit) => {
        await identity.patch('/apis/{id}', { params: { id: fields.text('id') }, ...edit });
        return { message: msg`Saved.` };
      }),
    async delete(fields) {
      await identity.delete('/apis/{id}', { params: { id: fields.text('id') } });
      return { message: msg`The API is deleted.` };
    },
  };
});

function ApiFields({ api }: { api?: Api }): ReactElement {
  const { t } = useLingui();
  return (
    <>
      <TextField name="name" label={t`Name`} required defaultValue={api?.name} />
      {!api && (
        <TextField
          name="identifier"
          label={t`Identifier`}
          hint={t`The audience of its tokens. Its URL will do.`}
          placeholder="https://orders.example.com"
          required
        />
      )}
      <TextField
        name="scopes"
        label={t`Scopes`}
        hint={t`With spaces between them.`}
        placeholder="orders:read orders:write"
        required
        defaultValue={api?.scopes.join(' ')}
      />
    </>
  );
}

function Actions({ api }: { api: Api }): ReactElement | null {
  const { t } = useLingui();
  const isAdmin = hasRole(useViewer(), 'admin');
  if (api.builtIn) return <Badge>{t`Built in`}</Badge>;
  if (!isAdmin) return null;
  const shared = { size: 'small', values: { id: api.id } } as const;
  return (
    <>
      <FormDialog
        {...shared}
        intent="change"
        etag={api.etag}
        label={t`Edit`}
        fullLabel={t`Edit ${{ name: api.name }}`}
        title={t`Edit ${{ name: api.name }}`}
        submit={t`Save`}
      >
        <ApiFields api={api} />
      </FormDialog>
      <FormDialog
        {...shared}
        intent="delete"
        label={t`Delete`}
        fullLabel={t`Delete ${{ name: api.name }}`}
        title={t`Delete ${{ name: api.name }}?`}
        description={t`Only an API whose scopes no app has can be deleted.`}
      />
    </>
  );
}

export default function Apis(): ReactElement {
  const { t } = useLingui();
  const columns: Column<Api>[] = [
    { header: t`Name`, cell: ({ name }) => name },
    {
      header: t`Identifier`,
      cell: (api) => <code className="wrap-anywhere">{api.identifier}</code>,
    },
    { header: t`Scopes`, cell: ({ scopes }) => scopes.join(', ') },
    { header: t`Actions`, kind: 'actions', cell: (api) => <Actions api={api} /> },
  ];
  return (
    <>
      <AppsHeader
        title={t`APIs`}
        description={t`What access tokens can be for. An app reaches an API through one of its scopes.`}
        action={
          <FormDialog
            intent="add"
            variant="primary"
            label={t`Add an API`}
            title={t`Add an API`}
            submit={t({ message: 'Register', context: 'an app or an API' })}
          >
            <ApiFields />
          </FormDialog>
        }
      />
      <FilterBar search={t`Name or identifier`} />
      <DataTable
        label={t`APIs`}
        columns={columns}
        {...useLoaderData<typeof loader>()}
        empty={<EmptyState title={t`No APIs`} />}
      />
    </>
  );
}
