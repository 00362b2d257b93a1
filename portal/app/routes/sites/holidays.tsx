import type { ReactElement } from 'react';
import { useLoaderData, useSearchParams } from 'react-router';
import {
  Card,
  DataTable,
  EmptyState,
  Form,
  FormDialog,
  hasRole,
  Tabs,
  TextField,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { CalendarImport, type Preview } from '../../features/sites/calendar-import.tsx';
import { SiteHeader } from '../../features/sites/site-header.tsx';
import { isLocked, type Site } from '../../features/sites/site.ts';
import { counted } from '../../format/counted.ts';
import { handleForm, param, type FormAnswer, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Site> {
  return args.context.attendance.get(`/sites/${param(args, 'key')}`);
}

export function action(args: RouteArgs): FormAnswer {
  const { attendance } = args.context;
  const path = `/sites/${param(args, 'key')}/holidays`;
  return handleForm(args, {
    async add({ text, optional }) {
      await attendance.patch(path, { add: [{ date: text('date'), name: optional('name') }] });
      return {
        message: 'The holiday was added.',
        redirectTo: `${path}?year=${text('date').slice(0, 4)}`,
      };
    },
    async remove({ text }) {
      await attendance.patch(path, { remove: [text('date')] });
      return { message: 'The holiday was removed.' };
    },
    preview: async ({ file }) => ({
      data: await attendance.post<Preview>(`${path}/preview`, file('file')),
    }),
    async import({ all }) {
      const add = all('add').map((day) => ({ date: day.slice(0, 10), name: day.slice(11) }));
      await attendance.patch(path, { add });
      return {
        message: `${counted(add.length, 'holiday was', 'holidays were')} added.`,
      };
    },
  });
}

export default function Holidays(): ReactElement {
  const site = useLoaderData<typeof loader>();
  const format = useFormat();
  const editable = hasRole(useViewer(), 'hr');
  const thisYear = site.today.slice(0, 4);
  const year = useSearchParams()[0].get('year') ?? thisYear;
  const years = [
    ...new Set([thisYear, ...site.holidays.map(({ date }) => date.slice(0, 4))]),
  ].sort();
  const tabs = years.map((label) => ({ to: `?year=${label}`, label }));
  return (
    <>
      <SiteHeader site={site} />
      {tabs.length > 1 && <Tabs label="Year" tabs={tabs} initial={years.indexOf(thisYear)} />}
      <DataTable
        label="Holidays"
        items={site.holidays.filter(({ date }) => date.startsWith(year))}
        columns={[
          { header: 'Date', cell: ({ date }) => format.date(date) },
          { header: 'Name', cell: ({ name }) => name },
          {
            header: 'Actions',
            kind: 'actions',
            cell: ({ date, name }) =>
              editable &&
              !isLocked(site, date) && (
                <FormDialog
                  label="Remove"
                  fullLabel={`Remove ${name}, ${date}`}
                  size="small"
                  variant="danger"
                  title={`Remove ${name}?`}
                  description={`${format.date(date)} becomes an ordinary day.`}
                  intent="remove"
                  values={{ date }}
                />
              ),
          },
        ]}
        empty={
          <EmptyState title={`No holidays in ${year}`}>
            Type them in, or import a calendar.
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
