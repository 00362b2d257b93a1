import type { Identity, Item, Page } from '@muster/api-client';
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
      return { message: 'The API is registered. Now give its scopes to an app.' };
    },
    change: (fields) =>
      saveChanges(fields, bodyOf, async (edit) => {
        await identity.patch('/apis/{id}', { params: { id: fields.text('id') }, ...edit });
        return { message: 'Saved.' };
      }),
    async delete(fields) {
      await identity.delete('/apis/{id}', { params: { id: fields.text('id') } });
      return { message: 'The API is deleted.' };
    },
  };
});

function ApiFields({ api }: { api?: Api }): ReactElement {
  return (
    <>
      <TextField name="name" label="Name" required defaultValue={api?.name} />
      {!api && (
        <TextField
          name="identifier"
          label="Identifier"
          hint="The audience of its tokens. Its URL will do."
          placeholder="https://orders.example.com"
          required
        />
      )}
      <TextField
        name="scopes"
        label="Scopes"
        hint="With spaces between them."
        placeholder="orders:read orders:write"
        required
        defaultValue={api?.scopes.join(' ')}
      />
    </>
  );
}

function Actions({ api }: { api: Api }): ReactElement | null {
  const isAdmin = hasRole(useViewer(), 'admin');
  if (api.builtIn) return <Badge>Built in</Badge>;
  if (!isAdmin) return null;
  const shared = { size: 'small', values: { id: api.id } } as const;
  return (
    <>
      <FormDialog
        {...shared}
        intent="change"
        etag={api.etag}
        label="Edit"
        fullLabel={`Edit ${api.name}`}
        title={`Edit ${api.name}`}
        submit="Save"
      >
        <ApiFields api={api} />
      </FormDialog>
      <FormDialog
        {...shared}
        intent="delete"
        label="Delete"
        fullLabel={`Delete ${api.name}`}
        title={`Delete ${api.name}?`}
        description="Only an API whose scopes no app has can be deleted."
      />
    </>
  );
}

const COLUMNS: Column<Api>[] = [
  { header: 'Name', cell: ({ name }) => name },
  { header: 'Identifier', cell: (api) => <code className="wrap-anywhere">{api.identifier}</code> },
  { header: 'Scopes', cell: ({ scopes }) => scopes.join(', ') },
  { header: 'Actions', kind: 'actions', cell: (api) => <Actions api={api} /> },
];

export default function Apis(): ReactElement {
  return (
    <>
      <AppsHeader
        title="APIs"
        description="What access tokens can be for. An app reaches an API through one of its scopes."
        action={
          <FormDialog
            intent="add"
            variant="primary"
            label="Add an API"
            title="Add an API"
            submit="Register"
          >
            <ApiFields />
          </FormDialog>
        }
      />
      <FilterBar search="Name or identifier" />
      <DataTable
        label="APIs"
        columns={COLUMNS}
        {...useLoaderData<typeof loader>()}
        empty={<EmptyState title="No APIs" />}
      />
    </>
  );
}
