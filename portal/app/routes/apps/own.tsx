import type { Identity, Item, Page } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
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
  return { message: msg`Your consent is withdrawn.` };
});

function Actions({ app: { id, name, homeUrl, consentedAt } }: { app: OwnApp }): ReactElement {
  const { t } = useLingui();
  return (
    <>
      {consentedAt && (
        <FormDialog
          values={{ id }}
          size="small"
          label={t`Withdraw consent`}
          fullLabel={t`Withdraw consent from ${name}`}
          title={t`Withdraw your consent from ${name}?`}
          description={t`It can no longer act as you or ask about you. What it has already stored stays with it.`}
          submit={t({ message: 'Withdraw', context: 'consent' })}
        />
      )}
      {homeUrl && (
        <a href={homeUrl} aria-label={t`Open ${name}`} className={buttonClass({ size: 'small' })}>
          {t({ message: 'Open', context: 'verb' })}
        </a>
      )}
    </>
  );
}

export default function OwnApps(): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const columns: Column<OwnApp>[] = [
    { header: t`App`, cell: ({ name }) => name },
    {
      header: t`Permissions`,
      cell: ({ permissions }) =>
        permissions.length > 0 && (
          <ul>
            {permissions.map(({ scope, description }) => (
              <li key={scope}>{description}</li>
            ))}
          </ul>
        ),
    },
    { header: t`Since`, cell: ({ consentedAt }) => consentedAt && format.dateTime(consentedAt) },
    { header: t`Actions`, kind: 'actions', cell: (app) => <Actions app={app} /> },
  ];
  return (
    <>
      <PageHeader title={t`My apps`} description={t`The apps that you sign in to with Muster.`} />
      <FilterBar search={t`Name`} />
      <DataTable
        label={t`My apps`}
        columns={columns}
        {...useLoaderData<typeof loader>()}
        empty={
          <EmptyState
            title={t`No apps yet`}
          >{t`Ask an admin for the apps that you need.`}</EmptyState>
        }
      />
    </>
  );
}
