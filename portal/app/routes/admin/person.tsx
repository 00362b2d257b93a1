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
  personIn,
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
import { formAction, paramsOf, saveChanges, type RouteArgs } from '../../server/index.server.ts';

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
  const { identity } = context;
  async function change(
    edit: { body: PersonChanges; ifMatch?: string | undefined },
    done: string,
  ): Promise<{ message: string }> {
    const { name } = await identity.patch('/users/{id}', { params, ...edit });
    return { message: `${done} ${name}.` };
  }
  async function setActive(active: boolean): Promise<{ message: string }> {
    const user = await identity.get('/users/{id}', { params });
    if (user.active !== active)
      return change({ body: { active } }, active ? 'Reactivated' : 'Deactivated');
    return { message: `${user.name} was ${active ? 'active' : 'deactivated'} already.` };
  }
  return {
    profile: (fields) =>
      saveChanges(fields, readProfile, async (edit) => {
        if ('managerId' in edit.body)
          edit.body.managerId = await personIn(context, fields, 'managerId');
        return change(edit, 'Saved');
      }),
    access: (fields) =>
      saveChanges(fields, readAccess, (edit) => change(edit, 'Saved the roles and groups of')),
    deactivate: () => setActive(false),
    reactivate: () => setActive(true),
    async delete() {
      await identity.delete('/users/{id}', { params });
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
  const { active } = user;
  const name = useViewer().id === user.id ? `yourself, ${user.name}` : user.name;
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
        <Form key={user.id} intent="profile" etag={user.etag} submit="Save the profile">
          <ProfileFields user={user} sites={sites} />
        </Form>
      </Card>
      <Card title="Roles and groups" description="A change takes effect at once.">
        <Form key={user.id} intent="access" etag={user.etag} submit="Save roles and groups">
          <AccessFields user={user} groups={groups} />
        </Form>
      </Card>
      <Leaving user={user} manages={manages} />
    </>
  );
}
