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
import { filteredPath } from '../../features/lists/filtered-path.ts';
import {
  loadChoices,
  readAccess,
  readProfile,
  type Choices,
  type PersonChanges,
} from '../../features/people/people.server.ts';
import { PersonHeader } from '../../features/people/person-header.tsx';
import { AccessFields, ProfileFields } from '../../features/people/profile-fields.tsx';
import { SiteOf } from '../../features/people/site-of.tsx';
import {
  DEACTIVATION,
  DELETION,
  roleNames,
  type Sites,
  type User,
} from '../../features/people/user.ts';
import { formAction, paramsOf, type RouteArgs } from '../../server/index.server.ts';

export async function loader(args: RouteArgs): Promise<Choices & { user: User; manages: boolean }> {
  const { identity } = args.context;
  const user = await identity.get('/users/{id}', { params: paramsOf(args) });
  const [choices, reports] = await Promise.all([
    loadChoices(args.context),
    identity.list('/users', {
      query: { 'filter[manager]': user.id, 'filter[status]': 'active', 'page[size]': 1 },
    }),
  ]);
  return { user, ...choices, manages: reports.items.length > 0 };
}

export const action = formAction((context, args) => {
  const params = paramsOf(args);
  async function change(body: PersonChanges, done: string): Promise<{ message: string }> {
    const { name } = await context.identity.patch('/users/{id}', { params, body });
    return { message: `${done} ${name}.` };
  }
  return {
    profile: async (fields) => change(await readProfile(context, fields), 'Saved'),
    access: (fields) => change(readAccess(fields), 'Saved the roles and groups of'),
    deactivate: () => change({ active: false }, 'Deactivated'),
    reactivate: () => change({ active: true }, 'Reactivated'),
    async delete() {
      await context.identity.delete('/users/{id}', { params });
      return { message: 'Deleted the person.', redirectTo: '/people' };
    },
  };
});

const reportsOf = ({ id }: User): string => filteredPath('/people', { manager: id });

/** What keeps a person from signing in or from using their role, with the way to mend it. */
function AccessNotice({ user, manages }: { user: User; manages: boolean }): ReactElement | null {
  if (!user.active) {
    if (!manages) return null;
    return (
      <Notice tone="warning">
        People still report to them, so only HR decides their requests.{' '}
        <Link to={reportsOf(user)}>Give them another manager.</Link>
      </Notice>
    );
  }
  if (!user.claimed) {
    return (
      <Notice>
        They choose their password from an invitation. If none has reached them,{' '}
        <Link to="sign-in">mail one or hand them a link</Link>.
      </Notice>
    );
  }
  if (user.hasSecondFactor || user.roles.length === 0) return null;
  return (
    <Notice tone="warning">
      A role works only with a second factor, and its holder needs a link from you to set up their
      first. <Link to="sign-in">Give them one.</Link>
    </Notice>
  );
}

function Facts({ user, sites }: { user: User; sites: Sites }): ReactElement {
  const format = useFormat();
  return (
    <Card title="Profile">
      <DescriptionList
        items={{
          Phone: user.phone,
          'Employee number': user.employeeNumber,
          Department: user.department,
          Site: user.site && <SiteOf sites={sites} site={user.site} />,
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

function Leaving({ user, manages }: { user: User; manages: boolean }): ReactElement {
  const { name, active } = user;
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
          description={manages ? `${DELETION} Their reports are left with no manager.` : DELETION}
        />
      </div>
    </Card>
  );
}

export default function Person(): ReactElement {
  const { user, sites, groups, manages } = useLoaderData<typeof loader>();

  if (!hasRole(useViewer(), 'admin')) {
    return (
      <>
        <PersonHeader user={user} />
        <Facts user={user} sites={sites} />
      </>
    );
  }
  return (
    <>
      <PersonHeader user={user} />
      <AccessNotice user={user} manages={manages} />
      <Card
        title="Profile"
        actions={manages && <Link to={reportsOf(user)}>Who reports to them</Link>}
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
      <Leaving user={user} manages={manages} />
    </>
  );
}
