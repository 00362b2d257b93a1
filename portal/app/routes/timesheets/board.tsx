import type { Attendance, Item, Page } from '@muster/api-client';
import type { Message } from '@muster/i18n';
import { msg, plural, useLingui } from '@muster/i18n/macro';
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
  in: [msg({ message: 'In', context: 'who is in' }), 'success'],
  break: [msg({ message: 'On a break', context: 'who is in' }), 'success'],
  late: [msg({ message: 'Late', context: 'who is in' }), 'warning'],
  absent: [msg({ message: 'Absent', context: 'who is in' }), 'error'],
  leave: [msg({ message: 'On leave', context: 'who is in' }), 'info'],
  expected: [msg({ message: 'Expected', context: 'who is in' }), 'neutral'],
  out: [msg({ message: 'Checked out', context: 'who is in' }), 'neutral'],
  off: [msg({ message: 'Not scheduled', context: 'who is in' }), 'neutral'],
} satisfies Record<string, [label: Message, tone: BadgeTone]>;
type State = keyof typeof STATES;

const FILTERS = ['search', 'site', 'department'] as const;
const DUE = new Set<State>(['late', 'absent', 'expected']);

export async function loader({
  request,
  context: { attendance },
}: RouteArgs): Promise<{ page: Page<Attendance, '/board'>; choices: StaffChoices }> {
  const page = await attendance.list('/board', { query: listQuery(request, ...FILTERS, 'state') });
  return { page, choices: await loadStaffChoices(attendance) };
}

export default function Board(): ReactElement {
  const { t, say } = useLingui();
  const { page, choices } = useLoaderData<typeof loader>();
  const counts = useDeferredFigures<Item<Attendance, '/board/counts'>>('/figures/board', FILTERS);
  const format = useFormat();
  const states = Object.entries(STATES).map(([value, [label]]) => ({ value, label: say(label) }));
  useRefresh();
  return (
    <>
      <PageHeader title={t`Who is in`} description={t`Right now, among the people you may see.`} />
      <Stats>
        {(['in', 'late', 'absent', 'leave'] as const).map((state) => (
          <Stat
            key={state}
            label={say(STATES[state][0])}
            value={counts ? format.number(counts[state]) : '…'}
            hint={
              state === 'in' &&
              counts &&
              counts.break > 0 &&
              t`${plural({ count: counts.break }, { one: 'and # on a break', other: 'and # on a break' })}`
            }
          />
        ))}
      </Stats>
      <FilterBar search={t`Name or employee number`}>
        <Filter
          name="state"
          label={t`Status`}
          options={[{ value: '', label: t`Any` }, ...states]}
        />
        <StaffFilters {...choices} />
      </FilterBar>
      <DataTable
        label={t`Who is in`}
        {...page}
        columns={[
          { header: t`Name`, cell: ({ id, name }) => <Link to={`/timesheets/${id}`}>{name}</Link> },
          {
            header: t`Status`,
            cell: ({ state }) => <Badge tone={STATES[state][1]}>{say(STATES[state][0])}</Badge>,
          },
          {
            header: t({ message: 'Time', context: 'time of day' }),
            cell: ({ state, since, timeZone }) => {
              if (!since) return null;
              const time = format.time(since, timeZone);
              return DUE.has(state) ? t`Due at ${time}` : t`Since ${time}`;
            },
          },
          {
            header: t`Late by`,
            cell: ({ lateMinutes }) => lateMinutes > 0 && format.duration(lateMinutes),
          },
          { header: t`Department`, cell: ({ department }) => department, wideOnly: true },
        ]}
        empty={
          <EmptyState title={t`Nobody here yet`}>
            {t`People appear once an admin has added them.`}
          </EmptyState>
        }
      />
    </>
  );
}
