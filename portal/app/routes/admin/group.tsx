import type { Identity, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  DataTable,
  EmptyState,
  FilterBar,
  Form,
  FormDialog,
  hasRole,
  PageHeader,
  SubmitButton,
  TextField,
  useFormat,
  useViewer,
  type Column,
} from '../../components/index.ts';
import { personIn } from '../../features/people/people.server.ts';
import { PersonField } from '../../features/people/person-field.tsx';
import { countPeople, type Group, type User } from '../../features/people/user.ts';
import {
  fieldError,
  formAction,
  listQuery,
  paramsOf,
  saveName,
  type RouteArgs,
} from '../../server/index.server.ts';

export async function loader(
  args: RouteArgs,
): Promise<{ group: Group; page: Page<Identity, '/users'> }> {
  const { identity } = args.context;
  const group = await identity.get('/groups/{id}', { params: paramsOf(args) });
  const query = { ...listQuery(args.request, 'search'), 'filter[group]': group.id };
  return { group, page: await identity.list('/users', { query }) };
}

export const action = formAction((context, args) => {
  const params = paramsOf(args);
  return {
    async add(fields) {
      const id = await personIn(context, fields, 'person');
      if (!id) throw fieldError('person', 'Enter a name or an email.');
      const { changed } = await context.identity.patch('/groups/{id}/members', {
        params,
        body: { add: [id] },
      });
      return { message: changed ? 'Added the member.' : 'They were a member already.' };
    },
    async remove(fields) {
      const { changed } = await context.identity.patch('/groups/{id}/members', {
        params,
        body: { remove: [fields.text('id')] },
      });
      return { message: changed ? 'Removed the member.' : 'They had left the group already.' };
    },
    rename: (fields) =>
      saveName(fields, 'Renamed the group.', (edit) =>
        context.identity.patch('/groups/{id}', { params, ...edit }),
      ),
    async delete() {
      await context.identity.delete('/groups/{id}', { params });
      return { message: 'Deleted the group.', redirectTo: '/groups' };
    },
  };
});

const REMOVE: Column<User> = {
  header: 'Remove',
  kind: 'actions',
  cell: ({ id, name }) => (
    <Form intent="remove" values={{ id }}>
      <SubmitButton variant="secondary" size="small" aria-label={`Remove ${name}`}>
        Remove
      </SubmitButton>
    </Form>
  ),
};

function Actions({ name, etag }: Group): ReactElement {
  return (
    <>
      <FormDialog
        intent="rename"
        etag={etag}
        label="Rename"
        title={`Rename ${name}`}
        description="Apps that go by the group’s name must be changed too."
      >
        <TextField name="name" label="Name" defaultValue={name} required autoComplete="off" />
      </FormDialog>
      <FormDialog
        intent="delete"
        label="Delete"
        variant="danger"
        title={`Delete ${name}?`}
        description="Its members keep their accounts. An app that was open to this group alone is then open to nobody."
      />
      <FormDialog
        intent="add"
        label="Add a member"
        variant="primary"
        title="Add a member"
        submit="Add"
      >
        <PersonField name="person" label="Person" required />
      </FormDialog>
    </>
  );
}

export default function GroupPage(): ReactElement {
  const { group, page } = useLoaderData<typeof loader>();
  const format = useFormat();
  const isAdmin = hasRole(useViewer(), 'admin');
  return (
    <>
      <PageHeader
        title={group.name}
        description={countPeople(format, group.members)}
        back={{ to: '/groups', label: 'Groups' }}
        actions={isAdmin && <Actions {...group} />}
      />
      <FilterBar search="Name, email or number" />
      <DataTable
        label="Members"
        {...page}
        columns={[
          { header: 'Name', cell: ({ id, name }) => <Link to={`/people/${id}`}>{name}</Link> },
          { header: 'Email', cell: ({ email }) => email },
          { header: 'Department', cell: ({ department }) => department },
          ...(isAdmin ? [REMOVE] : []),
        ]}
        empty={
          <EmptyState title="No members yet">
            An admin can add one here, or choose many on the People page.
          </EmptyState>
        }
      />
    </>
  );
}
