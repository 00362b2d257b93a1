import { msg, useLingui } from '@muster/i18n/macro';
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
import { shortList, type ShortList } from '../../features/lists/short-list.server.ts';
import { sitePath, type SiteOutline } from '../../features/sites/site.ts';
import { ZoneField } from '../../features/sites/zone-field.tsx';
import { formAction, type RouteArgs } from '../../server/index.server.ts';

export async function loader({ request, context }: RouteArgs): Promise<ShortList<SiteOutline>> {
  return shortList(request, await context.attendance.all('/sites'));
}

function keyFrom(name: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return plain.match(/[\p{L}\p{N}]+/gu)?.join('-') ?? '';
}

export const action = formAction(({ attendance }) => async ({ text, optional }) => {
  const name = text('name');
  const site = { name, key: optional('key') ?? keyFrom(name), timeZone: text('timeZone') };
  await attendance.post('/sites', { body: site });
  return {
    message: msg`${name} was added, with the usual rules.`,
    redirectTo: `${sitePath(site.key)}?new`,
  };
});

export default function Sites(): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const add = hasRole(useViewer(), 'hr') && (
    <FormDialog label={t`Add a site`} title={t`Add a site`} submit={t`Add`} variant="primary">
      <TextField name="name" label={t`Name`} required />
      <ZoneField name="timeZone" />
      <TextField
        name="key"
        label={t`Key (optional)`}
        hint={t`What files and directories call the site, such as berlin. It cannot be changed. By default it is made from the name.`}
      />
    </FormDialog>
  );
  return (
    <>
      <PageHeader
        title={t`Sites`}
        description={t`Each site has its own zone, holidays and rules.`}
        actions={add}
      />
      <FilterBar search={t`Name`} />
      <DataTable
        label={t`Sites`}
        {...useLoaderData<typeof loader>()}
        columns={[
          { header: t`Name`, cell: (site) => <Link to={sitePath(site.key)}>{site.name}</Link> },
          { header: t({ message: 'Key', context: 'site' }), cell: (site) => site.key },
          { header: t`Time zone`, cell: (site) => site.timeZone },
          { header: t`Locked through`, cell: ({ locked }) => locked && format.month(locked.to) },
        ]}
        empty={
          <EmptyState title={t`No sites yet`}>
            {t`Add one for each place of work. Until then, days are counted in UTC.`}
          </EmptyState>
        }
      />
    </>
  );
}
