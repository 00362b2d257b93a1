import { sentences } from '@muster/i18n';
import { msg, plural, useLingui } from '@muster/i18n/macro';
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
      const known = sentences(
        msg`That day was a holiday already.`,
        optional('name') && msg`It has this name now.`,
      );
      return {
        message: added ? msg`The holiday was added.` : known,
        redirectTo: `${path}?year=${text('date').slice(0, 4)}`,
      };
    },
    async remove({ text }) {
      if (!(await knownDays()).includes(text('date')))
        return { message: msg`That day had been removed already.` };
      await attendance.patch('/sites/{key}/holidays', { params, body: { remove: [text('date')] } });
      return { message: msg`The holiday was removed.` };
    },
    preview: async ({ file }) => ({
      data: await attendance.post('/sites/{key}/holidays/preview', { params, body: file('file') }),
    }),
    async import({ all }) {
      const ticked = all('add').map((day) => ({ date: day.slice(0, 10), name: day.slice(11) }));
      if (ticked.length === 0) throw refusal(400, 'nothing_ticked', msg`Tick at least one day.`);
      // A day that someone has added since the preview keeps the name that they gave it.
      const known = await knownDays();
      const add = ticked.filter(({ date }) => !known.includes(date));
      if (add.length === 0) return { message: msg`These days were holidays already.` };
      await attendance.patch('/sites/{key}/holidays', { params, body: { add } });
      return {
        message: msg`${plural({ count: add.length }, { one: '# holiday was added.', other: '# holidays were added.' })}`,
      };
    },
  };
});

export default function Holidays(): ReactElement {
  const { t } = useLingui();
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
      {site.holidays.length > 0 && <FilterBar search={t`Name, in any year`} />}
      {tabs.length > 1 && !search && (
        <Tabs label={t`Year`} tabs={tabs} initial={years.indexOf(thisYear)} />
      )}
      <DataTable
        label={t`Holidays`}
        items={site.holidays.filter(({ date, name }) =>
          search ? name.toLowerCase().includes(search) : date.startsWith(year),
        )}
        columns={[
          { header: t`Date`, cell: ({ date }) => format.date(date) },
          { header: t`Name`, cell: ({ name }) => name },
          {
            header: t`Actions`,
            kind: 'actions',
            cell: ({ date, name }) =>
              isLocked(site, date) ? (
                <Badge>{t({ message: 'Locked', context: 'month' })}</Badge>
              ) : (
                editable && (
                  <FormDialog
                    label={t`Remove`}
                    fullLabel={t`Remove ${name}, ${{ date: format.date(date) }}`}
                    size="small"
                    title={t`Remove ${name}?`}
                    description={t`${{ date: format.date(date) }} becomes an ordinary day.`}
                    intent="remove"
                    values={{ date }}
                  />
                )
              ),
          },
        ]}
        empty={
          <EmptyState title={t`No holidays in ${year}`}>
            {editable ? t`Type them in below, or import a calendar.` : t`HR adds them here.`}
          </EmptyState>
        }
      />
      {editable && (
        <div className="grid items-start gap-5 lg:grid-cols-2">
          <Card title={t`Add a holiday`}>
            <Form intent="add" submit={t`Add`} reset>
              <TextField name="date" label={t`Date`} type="date" required />
              <TextField name="name" label={t`Name`} />
            </Form>
          </Card>
          <CalendarImport />
        </div>
      )}
    </>
  );
}
