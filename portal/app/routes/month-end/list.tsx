import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  ButtonLink,
  DataTable,
  EmptyState,
  FilterBar,
  PageHeader,
  useFormat,
} from '../../components/index.ts';
import { addMonths } from '../../features/dates/dates.ts';
import { shortList, type ShortList } from '../../features/lists/short-list.server.ts';
import { monthPath } from '../../features/month-end/period.ts';
import type { SiteOutline } from '../../features/sites/site.ts';
import type { RouteArgs } from '../../server/index.server.ts';

export async function loader({ request, context }: RouteArgs): Promise<ShortList<SiteOutline>> {
  return shortList(request, await context.attendance.all('/sites'));
}

const nextToClose = ({ locked, today }: SiteOutline): string =>
  locked ? addMonths(locked.to.slice(0, 7), 1) : addMonths(today.slice(0, 7), -1);

export default function MonthEnd(): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  return (
    <>
      <PageHeader
        title={t`Month end`}
        description={t`For each site: settle what is open, approve, lock, export.`}
      />
      <FilterBar search={t`Site`} />
      <DataTable
        label={t`Sites`}
        {...useLoaderData<typeof loader>()}
        columns={[
          { header: t`Site`, cell: (site) => site.name },
          {
            header: t`Locked through`,
            cell: ({ key, locked }) =>
              locked ? (
                <Link to={monthPath(key, locked.to.slice(0, 7))}>{format.month(locked.to)}</Link>
              ) : (
                t`Nothing yet`
              ),
          },
          {
            header: t`Next month`,
            kind: 'actions',
            cell: (site) => (
              <ButtonLink
                to={monthPath(site.key, nextToClose(site))}
                variant="secondary"
                size="small"
                aria-label={t`Open ${{ month: format.month(nextToClose(site)) }} at ${{ site: site.name }}`}
              >
                {t`Open ${{ month: format.month(nextToClose(site)) }}`}
              </ButtonLink>
            ),
          },
        ]}
        empty={
          <EmptyState
            title={t`No sites yet`}
            action={<ButtonLink to="/sites">{t`Go to the sites`}</ButtonLink>}
          >
            {t`Months are closed for each site, so add one first.`}
          </EmptyState>
        }
      />
    </>
  );
}
