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
import { weeklyMinutes, type Schedule } from '../../features/schedules/schedule.ts';
import { searchIn, type RouteArgs } from '../../server/index.server.ts';

export async function loader({ request, context }: RouteArgs): Promise<Schedule[]> {
  return searchIn(request, await context.attendance.all<Schedule>('/schedules'));
}

export default function Schedules(): ReactElement {
  const format = useFormat();
  const actions = hasRole(useViewer(), 'hr') && (
    <>
      <ButtonLink to="/schedules/assign" variant="secondary">
        Assign to people
      </ButtonLink>
      <ButtonLink to="/schedules/new">Add a schedule</ButtonLink>
    </>
  );
  return (
    <>
      <PageHeader
        title="Schedules"
        description="When people are expected, and for how long."
        actions={actions}
      />
      <FilterBar search="Name" />
      <DataTable
        label="Schedules"
        items={useLoaderData<typeof loader>()}
        columns={[
          { header: 'Name', cell: ({ id, name }) => <Link to={`/schedules/${id}`}>{name}</Link> },
          {
            header: 'Repeats',
            cell: ({ pattern }) =>
              pattern.kind === 'weekly' ? 'Every week' : `Every ${pattern.days.length} days`,
          },
          {
            header: 'Hours a week',
            kind: 'number',
            cell: ({ pattern }) => format.duration(weeklyMinutes(pattern)),
          },
        ]}
        empty={
          <EmptyState title="No schedules yet">
            Add one to see lateness, absence and balances. Hours are counted without one too.
          </EmptyState>
        }
      />
    </>
  );
}
