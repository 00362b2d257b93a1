import type { Identity, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Card,
  Checkbox,
  CopyValue,
  DataTable,
  EmptyState,
  FilterBar,
  Form,
  FormDialog,
  hasRole,
  Notice,
  PageHeader,
  TextField,
  useForm,
  useFormat,
  useViewer,
  type Column,
} from '../../components/index.ts';
import { shortList, type ShortList } from '../../features/lists/short-list.server.ts';
import { formAction, type RouteArgs } from '../../server/index.server.ts';

type Token = Item<Identity, '/scim-tokens'>;

export async function loader({
  request,
  context,
}: RouteArgs): Promise<{ tokens: ShortList<Token>; ids: string[]; url: string }> {
  const { items, meta } = await context.identity.list('/scim-tokens');
  return { tokens: shortList(request, items), ids: items.map(({ id }) => id), url: meta.url };
}

export const action = formAction(({ identity }) => ({
  async issue(fields) {
    const body = { name: fields.text('name'), invites: fields.checked('invites') };
    return { data: await identity.post('/scim-tokens', { body }) };
  },
  async revoke(fields) {
    await identity.delete('/scim-tokens/{id}', { params: { id: fields.text('id') } });
    return { message: 'The token is revoked.' };
  },
}));

const REVOKE: Column<Token> = {
  header: 'Actions',
  kind: 'actions',
  cell: ({ id, name }) => (
    <FormDialog
      label="Revoke"
      fullLabel={`Revoke ${name}`}
      title={`Revoke ${name}?`}
      description="The directory that uses it stops syncing at once. Its people and groups stay."
      variant="danger"
      size="small"
      intent="revoke"
      values={{ id }}
    />
  ),
};

export default function DirectorySync(): ReactElement {
  const { tokens, ids, url } = useLoaderData<typeof loader>();
  const isAdmin = hasRole(useViewer(), 'admin');
  const format = useFormat();
  const issuing = useForm<Item<Identity, '/scim-tokens', 'post'>>();
  const issued = ids.some((id) => id === issuing.data?.id) ? issuing.data : undefined;
  const columns: Column<Token>[] = [
    { header: 'Name', cell: ({ name }) => name },
    { header: 'Invites new people', cell: ({ invites }) => (invites ? 'Yes' : 'No') },
    { header: 'Issued', cell: ({ createdAt }) => format.dateTime(createdAt) },
    {
      header: 'Last used',
      cell: ({ lastUsedAt }) => (lastUsedAt ? format.dateTime(lastUsedAt) : 'Never'),
    },
  ];
  return (
    <>
      <PageHeader
        title="Directory sync"
        description="Entra ID, Okta or another directory creates, updates and deactivates people and groups here, by SCIM 2.0. It can never grant a role."
      />
      <Card title="Address" description="Entra ID calls it the tenant URL, and Okta the base URL.">
        <CopyValue label="Address" value={url} />
      </Card>
      {isAdmin && (
        <Card title="New token">
          {issued?.token && (
            <>
              <Notice tone="success" title={`Copy the token for ${issued.name} now.`}>
                It is not shown again.
              </Notice>
              <CopyValue label="Token" value={issued.token} />
            </>
          )}
          <Form
            intent="issue"
            submit="Issue token"
            state={issuing}
            reset
            className="max-w-xl space-y-4"
          >
            <TextField
              name="name"
              label="Name"
              hint="Such as Entra ID. The audit log shows it beside each change."
              maxLength={100}
              required
            />
            <Checkbox name="invites" label="Mail an invitation to each person that it creates" />
          </Form>
        </Card>
      )}
      {ids.length > 0 && <FilterBar search="Name" />}
      <DataTable
        label="Tokens"
        columns={isAdmin ? [...columns, REVOKE] : columns}
        {...tokens}
        empty={
          <EmptyState title="No directory is connected">
            An admin issues a token, and gives it to the directory with the address.
          </EmptyState>
        }
      />
    </>
  );
}
