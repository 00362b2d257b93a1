import type { Identity, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  DataTable,
  EmptyState,
  FilterBar,
  FormDialog,
  hasRole,
  PageHeader,
  TextField,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { formAction, listQuery, type RouteArgs } from '../../server/index.server.ts';

export function loader({ request, context }: RouteArgs): Promise<Page<Identity, '/groups'>> {
  return context.identity.list('/groups', { query: listQuery(request, 'search') });
}

export const action = formAction(({ identity }) => async (fields) => {
  const body = { name: fields.text('name') };
  const { id, name } = await identity.post('/groups', { body });
  return { message: `Created ${name}.`, redirectTo: `/groups/${id}` };
});

export default function Groups(): ReactElement {
  const format = useFormat();
  return (
    <>
      <PageHeader
        title="Groups"
        description="An app can be told a person’s groups, or be open to some groups only."
        actions={
          hasRole(useViewer(), 'admin') && (
            <FormDialog label="Add a group" title="Add a group" submit="Add" variant="primary">
              <TextField name="name" label="Name" required autoComplete="off" />
            </FormDialog>
          )
        }
      />
      <FilterBar search="Name" />
      <DataTable
        label="Groups"
        {...useLoaderData<typeof loader>()}
        columns={[
          { header: 'Name', cell: ({ id, name }) => <Link to={`/groups/${id}`}>{name}</Link> },
          { header: 'Members', kind: 'number', cell: ({ members }) => format.number(members) },
        ]}
        empty={
          <EmptyState title="No groups yet">
            An admin can create one here. Imports and directory sync bring their own.
          </EmptyState>
        }
      />
    </>
  );
}
