import type { Attendance, Item, Page } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link, useLoaderData, useSearchParams } from 'react-router';
import {
  Badge,
  DataTable,
  EmptyState,
  FilterBar,
  hasRole,
  PageHeader,
  Stat,
  useFormat,
  useViewer,
  type Column,
} from '../../components/index.ts';
import {
  loadStaffChoices,
  StaffFilters,
  type StaffChoices,
} from '../../features/sites/staff-filters.tsx';
import { ExportDialog } from '../../features/timesheets/export-dialog.tsx';
import { MonthLinks } from '../../features/timesheets/month-links.tsx';
import { timesheetPath, type Figure } from '../../features/timesheets/timesheet.ts';
import { HoursChart, Totals } from '../../features/timesheets/totals.tsx';
import { useDeferredFigures } from '../../features/timesheets/use-deferred-figures.ts';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

interface Data {
  page: Page<Attendance, '/timesheets'>;
  choices: StaffChoices;
}

const FILTERS = ['search', 'site', 'department', 'month'] as const;

export async function loader({ request, context: { attendance } }: RouteArgs): Promise<Data> {
  const page = await attendance.list('/timesheets', { query: listQuery(request, ...FILTERS) });
  return { page, choices: await loadStaffChoices(attendance) };
}

function Duration({ minutes, signed }: { minutes: number; signed: boolean }): string {
  return useFormat().duration(minutes, { signed });
}

const figure = (
  header: string,
  name: Figure,
  wideOnly = false,
): Column<Item<Attendance, '/timesheets'>> => ({
  header,
  kind: 'number',
  wideOnly,
  cell: ({ totals }) =>
    (totals[name] !== 0 || name === 'workedMinutes') && (
      <Duration minutes={totals[name]} signed={name === 'balanceMinutes'} />
    ),
});

function Overview(): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const summary = useDeferredFigures<Item<Attendance, '/timesheets/summary'>>(
    '/figures/timesheets',
    FILTERS,
  );
  if (!summary) {
    return (
      <p role="status" className="grid h-104 place-items-center rounded-2xl border text-muted">
        {t`Adding up…`}
      </p>
    );
  }
  return (
    <>
      <Totals totals={summary.totals}>
        <Stat label={t`People`} value={format.number(summary.people)} />
      </Totals>
      <HoursChart days={summary.days} />
    </>
  );
}

export default function Timesheets(): ReactElement {
  const { t } = useLingui();
  const { page, choices } = useLoaderData<typeof loader>();
  const month = page.meta.from.slice(0, 7);
  const format = useFormat();
  const days = (count: number): string | false => count > 0 && format.number(count);
  const [query] = useSearchParams();
  const seesAll = hasRole(useViewer(), 'hr', 'auditor');
  return (
    <>
      <PageHeader
        title={t`Timesheets`}
        description={seesAll ? t`Everyone’s month.` : t`The month of those who report to you.`}
        actions={
          seesAll && (
            <ExportDialog
              from={page.meta.from}
              to={page.meta.to}
              sites={choices.sites}
              site={query.get('site') ?? undefined}
            />
          )
        }
      />
      <MonthLinks month={month} />
      <FilterBar search={t`Name or employee number`}>
        <StaffFilters {...choices} />
      </FilterBar>
      {/* Someone who searches wants the list, right under the field. */}
      {!query.get('search') && <Overview />}
      <DataTable
        label={t`Timesheets`}
        {...page}
        columns={[
          {
            header: t`Name`,
            cell: ({ id, name, active, locked, employeeNumber, department }) => (
              <>
                <Link to={timesheetPath(id, month)}>{name}</Link>{' '}
                {!active && <Badge>{t`Has left`}</Badge>}{' '}
                {locked && <Badge tone="info">{t({ message: 'Locked', context: 'month' })}</Badge>}
                <div className="text-xs font-normal text-muted">
                  {[employeeNumber, department].filter(Boolean).join(' · ')}
                </div>
              </>
            ),
          },
          figure(t`Worked`, 'workedMinutes'),
          figure(t`Overtime`, 'overtimeMinutes'),
          figure(t`Night`, 'nightMinutes', true),
          figure(t({ message: 'Leave', context: 'noun' }), 'leaveMinutes'),
          figure(t`Balance`, 'balanceMinutes'),
          { header: t`Days absent`, kind: 'number', cell: (row) => days(row.absentDays) },
          { header: t`Days flagged`, kind: 'number', cell: (row) => days(row.flaggedDays) },
        ]}
        empty={
          <EmptyState title={t`Nobody in this month`}>
            {t`People appear once an admin has added them.`}
          </EmptyState>
        }
      />
    </>
  );
}
