import type { Identity, Item, Page } from '@muster/api-client';
import { msg, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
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
import { SiteField } from '../../features/people/profile-fields.tsx';
import { onlySite, type SiteOutline } from '../../features/sites/site.ts';
import { loadSites } from '../../features/sites/sites.server.ts';
import { formAction, listQuery, type RouteArgs } from '../../server/index.server.ts';

type Registration = Item<Identity, '/registrations'>;

export async function loader({
  request,
  context,
}: RouteArgs): Promise<{ page: Page<Identity, '/registrations'>; sites: SiteOutline[] }> {
  const query = listQuery(request, 'search');
  const page = await context.identity.list('/registrations', { query });
  return { page, sites: (await loadSites(context)) ?? [] };
}

export const action = formAction(({ identity }) => ({
  async approve(fields) {
    const { name, setUpLinkMailed } = await identity.post('/registrations/{id}/approval', {
      params: { id: fields.text('id') },
      body: {
        username: fields.text('username'),
        employeeNumber: fields.optional('employeeNumber'),
        site: fields.optional('site'),
      },
    });
    if (setUpLinkMailed)
      return {
        message: msg`${name} is approved, and is being mailed a link to set up an authenticator.`,
      };
    return { message: msg`${name} can sign in now. A mail that says so is queued.` };
  },
  async refuse(fields) {
    await identity.delete('/registrations/{id}', { params: { id: fields.text('id') } });
    return { message: msg`The registration is refused and erased.` };
  },
}));

function Decide({
  id,
  email,
  username,
  sites,
}: Registration & { sites: SiteOutline[] }): ReactElement {
  const { t } = useLingui();
  const shared = { values: { id }, size: 'small' } as const;

  return (
    <>
      <FormDialog
        {...shared}
        intent="approve"
        variant="primary"
        label={t`Approve`}
        fullLabel={t`Approve ${email}`}
        title={t`Approve this registration?`}
        description={t`Whoever reads the mail of ${email} gets an account, with no role.`}
      >
        <TextField name="username" label={t`Username`} defaultValue={username} required />
        <TextField name="employeeNumber" label={t`Employee number`} hint={t`Optional.`} />
        {sites.length > 0 && <SiteField sites={sites} value={onlySite(sites)} blank={t`No site`} />}
      </FormDialog>
      <FormDialog
        {...shared}
        intent="refuse"
        variant="danger"
        label={t`Refuse`}
        fullLabel={t`Refuse ${email}`}
        title={t`Refuse this registration?`}
        description={t`It will be erased, and ${email} will be told.`}
      />
    </>
  );
}

export default function Registrations(): ReactElement {
  const { t } = useLingui();
  const { page, sites } = useLoaderData<typeof loader>();
  const decides = hasRole(useViewer(), 'admin');
  const format = useFormat();
  return (
    <>
      <PageHeader
        title={t`Registrations`}
        description={t`These people wait for an account. Each has proved the email, but not the name.`}
      />
      <FilterBar search={t`Name or email`} />
      <DataTable
        label={t`Registrations`}
        {...page}
        columns={[
          { header: t`Email`, cell: ({ email }) => email },
          { header: t`Name`, cell: ({ name }) => name },
          { header: t`Waiting since`, cell: ({ createdAt }) => format.dateTime(createdAt) },
          {
            header: t`Actions`,
            kind: 'actions',
            cell: (row) => decides && <Decide {...row} sites={sites} />,
          },
        ]}
        empty={
          <EmptyState title={t`Nobody is waiting`}>
            <Trans>
              Where the policy allows it, people register from the sign-in page. Admins then get a
              mail.
            </Trans>
          </EmptyState>
        }
      />
    </>
  );
}
