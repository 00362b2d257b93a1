import type { Attendance, Item, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  Badge,
  DataTable,
  EmptyState,
  Filter,
  FilterBar,
  PageHeader,
  Stat,
  Stats,
  useFormat,
  useRefresh,
  type BadgeTone,
} from '../../components/index.ts';
import {
  loadStaffChoices,
  StaffFilters,
  type StaffChoices,
} from '../../features/sites/staff-filters.tsx';
import { useDeferredFigures } from '../../features/timesheets/use-deferred-figures.ts';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

const STATES = {
  in: ['In', 'success'],
  break: ['On a break', 'success'],
  late: ['Late', 'warning'],
  absent: ['Absent', 'error'],
  leave: ['On leave', 'info'],
  expected: ['Expected', 'neutral'],
  out: ['Checked out', 'neutral'],
  off: ['Not scheduled', 'neutral'],
} satisfies Record<string, [label: string, tone: BadgeTone]>;
type State = keyof typeof STATES;

const FILTERS = ['search', 'site', 'department'] as const;
const CHOICES = Object.entries(STATES).map(([value, [label]]) => ({ value, label }));
const DUE = new Set<State>(['late', 'absent', 'expected']);

export async function loader({
  request,
  context: { attendance },
}: RouteArgs): Promise<{ page: Page<Attendance, '/board'>; choices: StaffChoices }> {
  const page = await attendance.list('/board', { query: listQuery(request, ...FILTERS, 'state') });
  return { page, choices: await loadStaffChoices(attendance) };
}

export default function Board(): ReactElement {
  const { page, choices } = useLoaderData<typeof loader>();
  const counts = useDeferredFigures<Item<Attendance, '/board/counts'>>('/figures/board', FILTERS);
  const format = useFormat();
  useRefresh();
  return (
    <>
      <PageHeader title="Who is in" description="Right now, among the people you may see." />
      <Stats>
        {(['in', 'late', 'absent', 'leave'] as const).map((state) => (
          <Stat
            key={state}
            label={STATES[state][0]}
            value={counts ? format.number(counts[state]) : '…'}
            hint={
              state === 'in' &&
              counts &&
              counts.break > 0 &&
              `and ${format.number(counts.break)} on a break`
            }
          />
        ))}
      </Stats>
      <FilterBar search="Name or employee number">
        <Filter name="state" label="Status" options={[{ value: '', label: 'Any' }, ...CHOICES]} />
        <StaffFilters {...choices} />
      </FilterBar>
      <DataTable
        label="Who is in"
        {...page}
        columns={[
          { header: 'Name', cell: ({ id, name }) => <Link to={`/timesheets/${id}`}>{name}</Link> },
          {
            header: 'Status',
            cell: ({ state }) => <Badge tone={STATES[state][1]}>{STATES[state][0]}</Badge>,
          },
          {
            header: 'Time',
            cell: ({ state, since, timeZone }) =>
              since && `${DUE.has(state) ? 'Due at' : 'Since'} ${format.time(since, timeZone)}`,
          },
          {
            header: 'Late by',
            cell: ({ lateMinutes }) => lateMinutes > 0 && format.duration(lateMinutes),
          },
          { header: 'Department', cell: ({ department }) => department, wideOnly: true },
        ]}
        empty={
          <EmptyState title="Nobody here yet">
            People appear once an admin has added them.
          </EmptyState>
        }
      />
    </>
  );
}
