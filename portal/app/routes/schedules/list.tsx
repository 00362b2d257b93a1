import { plural, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  ButtonLink,
  DataTable,
  EmptyState,
  FilterBar,
  hasRole,
  PageHeader,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { shortList, type ShortList } from '../../features/lists/short-list.server.ts';
import { weeklyMinutes, type Pattern, type Schedule } from '../../features/schedules/schedule.ts';
import type { RouteArgs } from '../../server/index.server.ts';

export async function loader({ request, context }: RouteArgs): Promise<ShortList<Schedule>> {
  return shortList(request, await context.attendance.all('/schedules'));
}

export default function Schedules(): ReactElement {
  const { t } = useLingui();
  const page = useLoaderData<typeof loader>();
  const format = useFormat();
  const repeats = ({ kind, days }: Pattern): string =>
    kind === 'weekly'
      ? t`Every week`
      : t`${plural({ count: days.length }, { 1: 'Every day', one: 'Every # day', other: 'Every # days' })}`;
  const actions = hasRole(useViewer(), 'hr') && (
    <>
      {page.items.length > 0 && (
        <ButtonLink to="/schedules/assign" variant="secondary">
          {t`Assign to people`}
        </ButtonLink>
      )}
      <ButtonLink to="/schedules/new">{t`Add a schedule`}</ButtonLink>
    </>
  );
  return (
    <>
      <PageHeader
        title={t`Schedules`}
        description={t`When people are expected, and for how long.`}
        actions={actions}
      />
      <FilterBar search={t`Name`} />
      <DataTable
        label={t`Schedules`}
        {...page}
        columns={[
          { header: t`Name`, cell: ({ id, name }) => <Link to={`/schedules/${id}`}>{name}</Link> },
          { header: t`Repeats`, cell: ({ pattern }) => pattern && repeats(pattern) },
          {
            header: t`Hours a week`,
            kind: 'number',
            cell: ({ pattern }) => pattern && format.duration(weeklyMinutes(pattern)),
          },
        ]}
        empty={
          <EmptyState title={t`No schedules yet`}>
            {t`Add one to see lateness, absence and balances. Hours are counted without one too.`}
          </EmptyState>
        }
      />
    </>
  );
}
