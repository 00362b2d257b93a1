import type { ReactElement } from 'react';
import { useLoaderData, useSearchParams } from 'react-router';
import {
  Badge,
  Card,
  DataTable,
  EmptyState,
  FilterBar,
  Form,
  FormDialog,
  hasRole,
  Tabs,
  TextField,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { CalendarImport } from '../../features/sites/calendar-import.tsx';
import { SiteHeader } from '../../features/sites/site-header.tsx';
import { isLocked, sitePath, type Site } from '../../features/sites/site.ts';
import { formatFor } from '../../format/hydration.ts';
import { formAction, paramsOf, refusal, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Site> {
  return args.context.attendance.get('/sites/{key}', { params: paramsOf(args, 'key') });
}

export const action = formAction(({ attendance }, args) => {
  const params = paramsOf(args, 'key');
  const path = `${sitePath(params.key)}/holidays`;
  const knownDays = async (): Promise<string[]> =>
    (await attendance.get('/sites/{key}', { params })).holidays.map(({ date }) => date);
  return {
    async add({ text, optional }) {
      const added = !(await knownDays()).includes(text('date'));
      const add = [{ date: text('date'), name: optional('name') }];
      await attendance.patch('/sites/{key}/holidays', { params, body: { add } });
      const naming = optional('name') ? ' It has this name now.' : '';
      return {
        message: added ? 'The holiday was added.' : `That day was a holiday already.${naming}`,
        redirectTo: `${path}?year=${text('date').slice(0, 4)}`,
      };
    },
    async remove({ text }) {
      if (!(await knownDays()).includes(text('date')))
        return { message: 'That day had been removed already.' };
      await attendance.patch('/sites/{key}/holidays', { params, body: { remove: [text('date')] } });
      return { message: 'The holiday was removed.' };
    },
    preview: async ({ file }) => ({
      data: await attendance.post('/sites/{key}/holidays/preview', { params, body: file('file') }),
    }),
    async import({ all }) {
      const ticked = all('add').map((day) => ({ date: day.slice(0, 10), name: day.slice(11) }));
      if (ticked.length === 0) throw refusal(400, 'nothing_ticked', 'Tick at least one day.');
      // A day that someone has added since the preview keeps the name that they gave it.
      const known = await knownDays();
      const add = ticked.filter(({ date }) => !known.includes(date));
      if (add.length === 0) return { message: 'These days were holidays already.' };
      await attendance.patch('/sites/{key}/holidays', { params, body: { add } });
      return {
        message: `${formatFor(args).count(add.length, 'holiday was', 'holidays were')} added.`,
      };
    },
  };
});

export default function Holidays(): ReactElement {
  const site = useLoaderData<typeof loader>();
  const format = useFormat();
  const editable = hasRole(useViewer(), 'hr');
  const thisYear = site.today.slice(0, 4);
  const [query] = useSearchParams();
  const year = query.get('year') ?? thisYear;
  const search = query.get('search')?.trim().toLowerCase();
  const years = [
    ...new Set([thisYear, ...site.holidays.map(({ date }) => date.slice(0, 4))]),
  ].sort();
  const tabs = years.map((label) => ({ to: `?year=${label}`, label }));
  return (
    <>
      <SiteHeader site={site} />
      {site.holidays.length > 0 && <FilterBar search="Name, in any year" />}
      {tabs.length > 1 && !search && (
        <Tabs label="Year" tabs={tabs} initial={years.indexOf(thisYear)} />
      )}
      <DataTable
        label="Holidays"
        items={site.holidays.filter(({ date, name }) =>
          search ? name.toLowerCase().includes(search) : date.startsWith(year),
        )}
        columns={[
          { header: 'Date', cell: ({ date }) => format.date(date) },
          { header: 'Name', cell: ({ name }) => name },
          {
            header: 'Actions',
            kind: 'actions',
            cell: ({ date, name }) =>
              isLocked(site, date) ? (
                <Badge>Locked</Badge>
              ) : (
                editable && (
                  <FormDialog
                    label="Remove"
                    fullLabel={`Remove ${name}, ${format.date(date)}`}
                    size="small"
                    title={`Remove ${name}?`}
                    description={`${format.date(date)} becomes an ordinary day.`}
                    intent="remove"
                    values={{ date }}
                  />
                )
              ),
          },
        ]}
        empty={
          <EmptyState title={`No holidays in ${year}`}>
            {editable ? 'Type them in below, or import a calendar.' : 'HR adds them here.'}
          </EmptyState>
        }
      />
      {editable && (
        <div className="grid items-start gap-5 lg:grid-cols-2">
          <Card title="Add a holiday">
            <Form intent="add" submit="Add" reset>
              <TextField name="date" label="Date" type="date" required />
              <TextField name="name" label="Name" />
            </Form>
          </Card>
          <CalendarImport />
        </div>
      )}
    </>
  );
}
