import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  ButtonLink,
  DataTable,
  EmptyState,
  PageHeader,
  useFormat,
} from '../../components/index.ts';
import { addMonths } from '../../features/dates/dates.ts';
import type { SiteOutline } from '../../features/sites/site.ts';
import type { RouteArgs } from '../../server/index.server.ts';

export function loader({ context }: RouteArgs): Promise<SiteOutline[]> {
  return context.attendance.all('/sites');
}

const nextToClose = ({ locked, today }: SiteOutline): string =>
  locked ? addMonths(locked.to.slice(0, 7), 1) : addMonths(today.slice(0, 7), -1);

export default function MonthEnd(): ReactElement {
  const format = useFormat();
  return (
    <>
      <PageHeader
        title="Month end"
        description="For each site: settle what is open, approve, lock, export."
      />
      <DataTable
        label="Sites"
        items={useLoaderData<typeof loader>()}
        columns={[
          { header: 'Site', cell: (site) => site.name },
          {
            header: 'Locked through',
            cell: ({ locked }) => (locked ? format.month(locked.to) : 'Nothing yet'),
          },
          {
            header: 'Next month',
            kind: 'actions',
            cell: (site) => (
              <ButtonLink
                to={`/month-end/${encodeURIComponent(site.key)}/${nextToClose(site)}`}
                variant="secondary"
                size="small"
              >
                Open {format.month(nextToClose(site))}
                <span className="sr-only">at {site.name}</span>
              </ButtonLink>
            ),
          },
        ]}
        empty={
          <EmptyState
            title="No sites yet"
            action={<ButtonLink to="/sites">Go to the sites</ButtonLink>}
          >
            Months are closed for each site, so add one first.
          </EmptyState>
        }
      />
    </>
  );
}
