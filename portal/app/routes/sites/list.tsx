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
    message: `${name} was added, with the usual rules.`,
    redirectTo: `${sitePath(site.key)}?new`,
  };
});

export default function Sites(): ReactElement {
  const format = useFormat();
  const add = hasRole(useViewer(), 'hr') && (
    <FormDialog label="Add a site" title="Add a site" submit="Add" variant="primary">
      <TextField name="name" label="Name" required />
      <ZoneField name="timeZone" />
      <TextField
        name="key"
        label="Key (optional)"
        hint="What files and directories call the site, such as berlin. It cannot be changed. By default it is made from the name."
      />
    </FormDialog>
  );
  return (
    <>
      <PageHeader
        title="Sites"
        description="Each site has its own zone, holidays and rules."
        actions={add}
      />
      <FilterBar search="Name" />
      <DataTable
        label="Sites"
        {...useLoaderData<typeof loader>()}
        columns={[
          { header: 'Name', cell: (site) => <Link to={sitePath(site.key)}>{site.name}</Link> },
          { header: 'Key', cell: (site) => site.key },
          { header: 'Time zone', cell: (site) => site.timeZone },
          { header: 'Locked through', cell: ({ locked }) => locked && format.month(locked.to) },
        ]}
        empty={
          <EmptyState title="No sites yet">
            Add one for each place of work. Until then, days are counted in UTC.
          </EmptyState>
        }
      />
    </>
  );
}
