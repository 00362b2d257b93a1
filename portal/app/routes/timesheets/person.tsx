import type { ReactElement } from 'react';
import { useLoaderData, useParams, useSearchParams } from 'react-router';
import {
  Badge,
  ButtonLink,
  EmptyState,
  FormDialog,
  hasRole,
  PageHeader,
  ScriptButton,
  Stat,
  Tabs,
  TextField,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { toMinutes } from '../../features/dates/hours.ts';
import { SignedRecordDialog } from '../../features/evidence/signed-record.tsx';
import { mayDecideFor } from '../../features/requests/request.ts';
import { Assignments, type Assignment } from '../../features/schedules/assignments.tsx';
import { Adjustments } from '../../features/timesheets/adjustments.tsx';
import { Calendar } from '../../features/timesheets/calendar.tsx';
import { ExportDialog } from '../../features/timesheets/export-dialog.tsx';
import { MonthLinks } from '../../features/timesheets/month-links.tsx';
import { MonthlySheet } from '../../features/timesheets/monthly-sheet.tsx';
import { dayPath, type Timesheet } from '../../features/timesheets/timesheet.ts';
import { HoursChart, Totals } from '../../features/timesheets/totals.tsx';
import {
  filtersOf,
  formAction,
  paramsOf,
  required,
  type RouteArgs,
} from '../../server/index.server.ts';

export async function loader(args: RouteArgs): Promise<Timesheet & { assignments: Assignment[] }> {
  const { attendance } = args.context;
  const query = filtersOf(args.request, 'month');
  const sheet = args.params.id
    ? await attendance.get('/timesheets/{id}', { params: paramsOf(args), query })
    : await attendance.get('/timesheets/me', { query });
  const params = { id: sheet.id };
  const assignments = await attendance.all('/timesheets/{id}/assignments', { params });
  return { ...sheet, assignments };
}

export const action = formAction(({ attendance }, args) => async ({ text, number }) => {
  const entry = {
    date: text('date'),
    minutes: required('minutes', toMinutes(number('minutes'))),
    reason: text('reason'),
  };
  await attendance.post('/timesheets/{id}/balance-entries', {
    params: paramsOf(args),
    body: entry,
  });
  return { message: 'The balance was changed.' };
});

export default function PersonsTimesheet(): ReactElement {
  const sheet = useLoaderData<typeof loader>();
  const viewer = useViewer();
  const format = useFormat();
  const own = useParams().id === undefined;
  const asSheet = useSearchParams()[0].get('view') === 'sheet';
  const { id, from, to, balance } = sheet;
  const month = from.slice(0, 7);
  const person: Record<string, string> = own ? {} : { person: id };
  const mayAsk = id === viewer.id || mayDecideFor(viewer, id);
  const form = (path: string, date: string): string =>
    `${path}?${new URLSearchParams({ ...person, date })}`;
  const pathOf = (date: string): string => dayPath(own ? undefined : id, date);
  const proposed = sheet.today.startsWith(month) ? sheet.today : from;

  const actions = (
    <>
      {hasRole(viewer, 'hr') && id !== viewer.id && (
        <FormDialog
          label="Change the balance"
          title="Change the balance"
          submit="Save"
          description="For an opening balance, or overtime that was paid out. No hours change."
        >
          <TextField
            name="minutes"
            label="Hours"
            type="number"
            step="any"
            hint="As a decimal number. Below zero to take hours off."
            required
          />
          <TextField name="date" label="Date" type="date" defaultValue={sheet.today} required />
          <TextField name="reason" label="Reason" required />
        </FormDialog>
      )}
      {asSheet && (
        <ScriptButton variant="secondary" onClick={() => print()}>
          Print
        </ScriptButton>
      )}
      <ExportDialog from={from} to={to} person={id} />
      <SignedRecordDialog person={id} from={from} to={to} locked={sheet.locked} />
    </>
  );
  return (
    <>
      <div className="space-y-5 print:hidden">
        <PageHeader
          title={own ? 'Timesheet' : sheet.name}
          back={own ? undefined : { to: `/timesheets?month=${month}`, label: 'Timesheets' }}
          description={[sheet.employeeNumber, sheet.siteName, sheet.schedule ?? 'No schedule']
            .filter(Boolean)
            .join(' · ')}
          actions={actions}
        />
        <div className="flex gap-3 max-sm:flex-col sm:items-center">
          <MonthLinks month={month} />
          {sheet.locked && (
            <div>
              <Badge tone="info">Locked</Badge>
            </div>
          )}
        </div>
        <Totals totals={sheet.totals}>
          {balance && (
            <Stat
              label="Balance"
              value={format.duration(balance.closingMinutes, { signed: true })}
              hint={`${format.duration(balance.closingMinutes - balance.openingMinutes, { signed: true })} in this month`}
            />
          )}
        </Totals>
        <Tabs
          label="View"
          initial={asSheet ? 1 : 0}
          tabs={[
            { to: `?month=${month}`, label: 'Calendar' },
            { to: `?month=${month}&view=sheet`, label: 'Monthly sheet' },
          ]}
        />
      </div>
      {sheet.days.length === 0 ? (
        <EmptyState title="No days in this month">Choose a month of employment.</EmptyState>
      ) : asSheet ? (
        <MonthlySheet sheet={sheet} />
      ) : (
        <>
          <Calendar
            sheet={sheet}
            pathOf={pathOf}
            missingOn={mayAsk ? (date) => form('/corrections/new', date) : undefined}
          />
          {mayAsk && (
            <div className="flex flex-wrap gap-2 print:hidden">
              <ButtonLink to={form('/corrections/new', proposed)} variant="secondary" size="small">
                Add missing time
              </ButtonLink>
              <ButtonLink to={form('/requests/leave', proposed)} variant="secondary" size="small">
                {id === viewer.id ? 'Ask for leave' : 'Enter leave'}
              </ButtonLink>
            </div>
          )}
          <Adjustments sheet={sheet} pathOf={pathOf} />
          <HoursChart days={sheet.days.filter((day) => !day.adjusts)} />
        </>
      )}
      {!asSheet && <Assignments person={sheet} assignments={sheet.assignments} />}
    </>
  );
}
