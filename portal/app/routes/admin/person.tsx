import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  Card,
  DescriptionList,
  Form,
  FormDialog,
  hasRole,
  Notice,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import {
  loadChoices,
  readAccess,
  readProfile,
  type Choices,
} from '../../features/people/people.server.ts';
import { PersonHeader } from '../../features/people/person-header.tsx';
import { AccessFields, ProfileFields } from '../../features/people/profile-fields.tsx';
import { DEACTIVATION, DELETION, roleNames, type User } from '../../features/people/user.ts';
import { handleForm, param, type FormAnswer, type RouteArgs } from '../../server/index.server.ts';

export async function loader(args: RouteArgs): Promise<Choices & { user: User }> {
  const user = await args.context.identity.get<User>(`/users/${param(args)}`);
  return { user, ...(await loadChoices(args.context)) };
}

export function action(args: RouteArgs): FormAnswer {
  const { identity } = args.context;
  const path = `/users/${param(args)}`;
  async function change(values: object, done: string): Promise<{ message: string }> {
    return { message: `${done} ${(await identity.patch<User>(path, values)).name}.` };
  }
  return handleForm(args, {
    profile: async (fields) => change(await readProfile(args.context, fields), 'Saved'),
    access: (fields) => change(readAccess(fields), 'Saved the roles and groups of'),
    deactivate: () => change({ active: false }, 'Deactivated'),
    reactivate: () => change({ active: true }, 'Reactivated'),
    async delete() {
      await identity.delete(path);
      return { message: 'Deleted the person.', redirectTo: '/people' };
    },
  });
}

function Facts({ user }: { user: User }): ReactElement {
  const format = useFormat();
  return (
    <Card title="Profile">
      <DescriptionList
        items={{
          Phone: user.phone,
          'Employee number': user.employeeNumber,
          Department: user.department,
          Site: user.site,
          Manager: user.manager && (
            <Link to={`/people/${user.managerId}`}>{user.manager.name}</Link>
          ),
          Roles: roleNames(user.roles),
          Groups: user.groups.join(', '),
          Added: format.dateTime(user.createdAt),
        }}
      />
    </Card>
  );
}

function Leaving({ user: { name, active } }: { user: User }): ReactElement {
  return (
    <Card title="Leaving" description="Deactivating can be undone. Deleting cannot.">
      <div className="flex flex-wrap gap-2">
        <FormDialog
          intent={active ? 'deactivate' : 'reactivate'}
          label={active ? 'Deactivate' : 'Reactivate'}
          title={`${active ? 'Deactivate' : 'Reactivate'} ${name}?`}
          description={active ? DEACTIVATION : 'They can sign in again.'}
        />
        <FormDialog
          intent="delete"
          label="Delete"
          variant="danger"
          title={`Delete ${name}?`}
          description={DELETION}
        />
      </div>
    </Card>
  );
}

export default function Person(): ReactElement {
  const { user, sites, groups } = useLoaderData<typeof loader>();
  const needsLink = user.active && user.hasPassword && !user.hasSecondFactor && user.roles[0];
  if (!hasRole(useViewer(), 'admin')) {
    return (
      <>
        <PersonHeader user={user} />
        <Facts user={user} />
      </>
    );
  }
  return (
    <>
      <PersonHeader user={user} />
      {needsLink && (
        <Notice tone="warning">
          A role works only with a second factor, and its holder needs a link from you to set up
          their first. <Link to="sign-in">Give them one.</Link>
        </Notice>
      )}
      <Card
        title="Profile"
        actions={<Link to={`/people?manager=${user.id}&filtered=manager`}>See their reports</Link>}
      >
        <Form key={user.id} intent="profile" submit="Save the profile">
          <ProfileFields user={user} sites={sites} />
        </Form>
      </Card>
      <Card title="Roles and groups" description="A change takes effect at once.">
        <Form key={user.id} intent="access" submit="Save roles and groups">
          <AccessFields user={user} groups={groups} />
        </Form>
      </Card>
      <Leaving user={user} />
    </>
  );
}
