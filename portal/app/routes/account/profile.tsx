import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Card,
  DescriptionList,
  DownloadLink,
  Form,
  FormDialog,
  Notice,
  PageHeader,
  SubmitButton,
  TextField,
} from '../../components/index.ts';
import { CurrentPasswordField } from '../../features/account/password-fields.tsx';
import { roleNames, siteName } from '../../features/people/user.ts';
import { loadSites } from '../../features/sites/sites.server.ts';
import { fieldError, formAction, saveChanges, type RouteArgs } from '../../server/index.server.ts';
import type { Me } from '../../components/viewer.ts';

export async function loader({ context }: RouteArgs): Promise<Me> {
  const [me, sites] = await Promise.all([context.identity.get('/users/me'), loadSites(context)]);
  return { ...me, site: siteName(sites, me.site) };
}

export const action = formAction(({ identity, session }) => ({
  save: (fields) =>
    saveChanges(
      fields,
      ({ text, optional }) => ({ name: text('name'), phone: optional('phone') ?? null }),
      async (edit) => {
        await identity.patch('/users/me', edit);
        return { message: 'Your profile is saved.' };
      },
    ),
  async email(fields) {
    const email = fields.text('email');
    const currentPassword = fields.exact('currentPassword');
    const me = await identity.patch('/users/me', { body: { email, currentPassword } });
    if (me.email === email.toLowerCase()) throw fieldError('email', 'That is your address now.');
    return { message: `A link is queued for ${me.pendingEmail}.` };
  },
  async cancelEmail() {
    await identity.delete('/users/me/pending-email');
    return { message: 'Your email stays as it is. The link no longer works.' };
  },
  async deactivate() {
    await identity.delete('/users/me');
    await session.end();
    return { redirectTo: '/signed-out?deactivated' };
  },
}));

export default function Profile(): ReactElement {
  const me = useLoaderData<typeof loader>();
  return (
    <div className="max-w-2xl space-y-5">
      <PageHeader title="Profile" />
      <Card title="About you">
        <Form intent="save" etag={me.etag} submit="Save">
          <TextField
            name="name"
            label="Full name"
            autoComplete="name"
            defaultValue={me.name}
            required
          />
          <TextField
            name="phone"
            label="Phone"
            type="tel"
            autoComplete="tel"
            hint="You can sign in with it. Start with the country code."
            defaultValue={me.phone ?? ''}
          />
        </Form>
      </Card>
      <Card
        title="Email"
        description={me.email}
        actions={
          <FormDialog
            intent="email"
            label="Change email"
            submit="Mail me a link"
            title="Change your email"
            description="The new address counts once you open the link that we mail to it."
          >
            <TextField name="email" label="New email" type="email" autoComplete="email" required />
            <CurrentPasswordField />
          </FormDialog>
        }
      >
        {me.pendingEmail && (
          <Notice>
            Open the link in our mail to {me.pendingEmail} when it arrives.
            <Form intent="cancelEmail" className="mt-2">
              <SubmitButton variant="secondary" size="small">
                Cancel the change
              </SubmitButton>
            </Form>
          </Notice>
        )}
      </Card>
      <Card title="Set by your organisation" description="An admin can change these.">
        <DescriptionList
          items={{
            Username: me.username,
            'Employee number': me.employeeNumber,
            Department: me.department,
            Site: me.site,
            Groups: me.groups.join(', '),
            Roles: roleNames(me.roles),
          }}
        />
      </Card>
      <Card
        title="Your data"
        description="What Muster holds about you, in one JSON file."
        actions={<DownloadLink to="/profile/data">Download my data</DownloadLink>}
      />
      <Card
        title="Deactivation"
        description="Your records stay with your organisation."
        actions={
          <FormDialog
            intent="deactivate"
            variant="danger"
            label="Deactivate my account"
            submit="Deactivate"
            title="Deactivate your account?"
            description="You will be signed out everywhere, and only an admin can let you back in."
          />
        }
      />
    </div>
  );
}
