import type { Body, Identity, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Card,
  Checkbox,
  FieldRow,
  Form,
  hasRole,
  PageHeader,
  SelectField,
  TextArea,
  TextField,
  useViewer,
} from '../../components/index.ts';
import { LEVELS } from '../../features/policy/levels.ts';
import { LogoCard } from '../../features/policy/logo-card.tsx';
import { formAction, saveChanges, type Fields, type RouteArgs } from '../../server/index.server.ts';

const REGISTRATION = {
  approval: 'Anyone, with approval',
  domains: 'Addresses at some domains',
  off: 'Nobody',
};

export function loader({ context }: RouteArgs): Promise<Item<Identity, '/policy'>> {
  return context.identity.get('/policy');
}

const readPolicy = (fields: Fields): Body<Identity, '/policy', 'patch'> => ({
  organisationName: fields.text('organisationName'),
  minimumAcr: fields.text('minimumAcr'),
  registration: fields.text('registration'),
  registrationDomains: fields.text('registrationDomains').match(/[^\s,;]+/g) ?? [],
  mailedCodes: fields.checked('mailedCodes'),
  sessionIdleMinutes: fields.number('sessionIdleMinutes'),
  sessionHours: fields.number('sessionHours'),
});

export const action = formAction(({ identity }) => ({
  save: (fields) =>
    saveChanges(fields, readPolicy, async (edit) => {
      await identity.patch('/policy', edit);
      return { message: 'Saved the policy.' };
    }),
  async logo(fields) {
    await identity.put('/organisation/logo', { body: fields.file('logo'), ifMatch: fields.etag });
    return { message: 'Changed the logo.' };
  },
  async 'remove-logo'({ etag }) {
    const { logoUrl } = await identity.get('/organisation');
    if (!logoUrl) return { message: 'The logo had been removed already.' };
    await identity.delete('/organisation/logo', { ifMatch: etag });
    return { message: 'Removed the logo.' };
  },
}));

export default function PolicyPage(): ReactElement {
  const policy = useLoaderData<typeof loader>();
  const isAdmin = hasRole(useViewer(), 'admin');
  return (
    <>
      <PageHeader title="Policy" description="The rules for everyone. A change applies at once." />
      <Card>
        <Form intent="save" etag={policy.etag} submit={isAdmin ? 'Save the policy' : undefined}>
          <fieldset disabled={!isAdmin} className="min-w-0 space-y-4">
            <TextField
              name="organisationName"
              label="Organisation name"
              hint="Shown on the sign-in pages, in the portal and in invitations."
              defaultValue={policy.organisationName}
              required
            />
            <SelectField
              name="minimumAcr"
              label="Every sign-in needs at least"
              hint="People who are signed in with less must give the proof before they go on."
              options={LEVELS}
              defaultValue={policy.minimumAcr}
            />
            <Checkbox
              name="mailedCodes"
              label="Allow codes by mail"
              hint="Without them, punching needs an authenticator or a passkey, and setting up the first needs a link from an admin."
              defaultChecked={policy.mailedCodes}
            />
            <FieldRow>
              <TextField
                name="sessionIdleMinutes"
                label="Idle minutes until a session ends"
                type="number"
                min={5}
                max={43_200}
                defaultValue={policy.sessionIdleMinutes}
                required
              />
              <TextField
                name="sessionHours"
                label="Hours that a session may last"
                hint="Shorter lengths also cut the sessions that exist."
                type="number"
                min={1}
                max={720}
                defaultValue={policy.sessionHours}
                required
              />
            </FieldRow>
            <div className="group">
              <SelectField
                name="registration"
                label="Who may register"
                options={REGISTRATION}
                defaultValue={policy.registration}
              />
              <TextArea
                name="registrationDomains"
                label="Email domains"
                hint="One on each line. Their addresses need no approval."
                className="mt-4 hidden group-has-[option[value=domains]:checked]:block group-has-aria-invalid:block"
                defaultValue={policy.registrationDomains.join('\n')}
              />
            </div>
          </fieldset>
        </Form>
      </Card>
      {isAdmin && <LogoCard />}
    </>
  );
}
