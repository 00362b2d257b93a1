import type { Identity, Item, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  buttonClass,
  DataTable,
  EmptyState,
  FilterBar,
  FormDialog,
  PageHeader,
  useFormat,
  type Column,
} from '../../components/index.ts';
import { formAction, listQuery, type RouteArgs } from '../../server/index.server.ts';

type OwnApp = Item<Identity, '/users/me/apps'>;

export function loader({ request, context }: RouteArgs): Promise<Page<Identity, '/users/me/apps'>> {
  return context.identity.list('/users/me/apps', { query: listQuery(request, 'search') });
}

export const action = formAction(({ identity }) => async (fields) => {
  const id = fields.text('id');
  await identity.delete('/users/me/apps/{id}/consent', { params: { id } });
  return { message: 'Your consent is withdrawn.' };
});

function Actions({ app: { id, name, homeUrl, consentedAt } }: { app: OwnApp }): ReactElement {
  return (
    <>
      {consentedAt && (
        <FormDialog
          values={{ id }}
          size="small"
          label="Withdraw consent"
          fullLabel={`Withdraw consent from ${name}`}
          title={`Withdraw your consent from ${name}?`}
          description="It can no longer act as you or ask about you. What it has already stored stays with it."
          submit="Withdraw"
        />
      )}
      {homeUrl && (
        <a href={homeUrl} aria-label={`Open ${name}`} className={buttonClass({ size: 'small' })}>
          Open
        </a>
      )}
    </>
  );
}

export default function OwnApps(): ReactElement {
  const format = useFormat();
  const columns: Column<OwnApp>[] = [
    { header: 'App', cell: ({ name }) => name },
    {
      header: 'You let it',
      cell: ({ permissions }) =>
        permissions.length > 0 && (
          <ul>
            {permissions.map(({ scope, description }) => (
              <li key={scope}>{description}</li>
            ))}
          </ul>
        ),
    },
    { header: 'Since', cell: ({ consentedAt }) => consentedAt && format.dateTime(consentedAt) },
    { header: 'Actions', kind: 'actions', cell: (app) => <Actions app={app} /> },
  ];
  return (
    <>
      <PageHeader title="My apps" description="The apps that you sign in to with Muster." />
      <FilterBar search="Name" />
      <DataTable
        label="My apps"
        columns={columns}
        {...useLoaderData<typeof loader>()}
        empty={
          <EmptyState title="No apps yet">Ask an admin for the apps that you need.</EmptyState>
        }
      />
    </>
  );
}
