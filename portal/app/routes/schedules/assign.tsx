import type { Attendance, Page, Query } from '@muster/api-client';
import { useState, type ReactElement } from 'react';
import { useLoaderData, useLocation } from 'react-router';
import {
  Card,
  Checkbox,
  DataTable,
  EmptyState,
  FieldRow,
  FilterBar,
  Form,
  PageHeader,
  SelectField,
  SubmitButton,
  TextField,
} from '../../components/index.ts';
import type { Schedule } from '../../features/schedules/schedule.ts';
import {
  loadStaffChoices,
  StaffFilters,
  type StaffChoices,
} from '../../features/sites/staff-filters.tsx';
import { formatFor } from '../../format/hydration.ts';
import {
  formAction,
  listQuery,
  refusal,
  requireRole,
  type RouteArgs,
} from '../../server/index.server.ts';

interface Data {
  people: Page<Attendance, '/timesheets'>;
  schedules: Schedule[];
  choices: StaffChoices;
  today: string;
}

function staffOn(request: Request, date: string): Query<Attendance, '/timesheets'> {
  return {
    ...listQuery(request, 'search', 'site', 'department'),
    'filter[from]': date,
    'filter[to]': date,
  };
}

export async function loader({ request, context }: RouteArgs): Promise<Data> {
  const { attendance, clock } = context;
  await requireRole(context, 'hr');
  const [schedules, choices] = await Promise.all([
    attendance.all('/schedules'),
    loadStaffChoices(attendance),
  ]);
  const today = choices.sites[0]?.today ?? clock.now().toISOString().slice(0, 10);
  return {
    schedules,
    choices,
    today,
    people: await attendance.list('/timesheets', { query: staffOn(request, today) }),
  };
}

export const action = formAction(
  ({ attendance }, { request }) =>
    async ({ all, text, optional, checked }) => {
      const matching = { ...staffOn(request, text('today')), 'page[size]': 500 };
      const everyone = checked('everyone')
        ? await attendance.all('/timesheets', { query: matching })
        : undefined;
      const personIds = everyone?.map(({ id }) => id) ?? all('person');
      if (personIds.length === 0)
        throw refusal(400, 'nobody', 'Tick at least one person in the list below.');
      const { changed } = await attendance.post('/schedule-assignments', {
        body: {
          personIds,
          scheduleId: optional('scheduleId') ?? null,
          validFrom: text('validFrom'),
          cycleStart: optional('cycleStart'),
        },
      });
      return {
        message: `The schedule changed for ${formatFor(request).count(changed, 'person', 'people')}.`,
      };
    },
);

export default function Assign(): ReactElement {
  const { people, schedules, choices, today } = useLoaderData<typeof loader>();
  const { pathname, search } = useLocation();
  const [chosen, setChosen] = useState(
    new URLSearchParams(search).get('schedule') ?? schedules[0]?.id ?? '',
  );
  const [everyone, setEveryone] = useState(false);
  const [round, setRound] = useState(0);
  // Everyone whose box was ever ticked, so that a tick outlasts a search or another page.
  const [touched, setTouched] = useState<Record<string, { name: string; ticked: boolean }>>({});
  const elsewhere = Object.entries(touched).filter(
    ([id]) => !people.items.some((person) => person.id === id),
  );
  const box = (id: string, name: string): ReactElement => (
    <Checkbox
      key={id}
      name="person"
      value={id}
      label={name}
      disabled={everyone}
      defaultChecked={touched[id]?.ticked}
      onChange={({ target }) => setTouched({ ...touched, [id]: { name, ticked: target.checked } })}
      className="max-md:wrap-anywhere"
    />
  );
  const rotates = schedules.find(({ id }) => id === chosen)?.pattern?.kind === 'rotating';
  function untick(): void {
    setEveryone(false);
    setTouched({});
    setRound(round + 1);
  }
  return (
    <>
      <PageHeader title="Assign a schedule" back={{ to: '/schedules', label: 'Schedules' }} />
      <FilterBar search="Name or employee number">
        <StaffFilters {...choices} />
      </FilterBar>
      <Form action={pathname + search} values={{ today }} onDone={untick}>
        <Card className="space-y-4">
          <FieldRow>
            <SelectField
              name="scheduleId"
              label="Schedule"
              value={chosen}
              onChange={(event) => setChosen(event.target.value)}
              options={[
                ...schedules.map(({ id, name }) => ({ value: id, label: name })),
                { value: '', label: 'No schedule' },
              ]}
            />
            <TextField
              name="validFrom"
              label="From"
              type="date"
              defaultValue={today}
              required
              hint="A scheduled day without a punch counts as absence."
            />
            {rotates && (
              <TextField
                name="cycleStart"
                label="Day 1 falls on"
                type="date"
                defaultValue={today}
                required
                hint="Give each crew its own date."
              />
            )}
          </FieldRow>
          <Checkbox
            name="everyone"
            label="Everyone who matches the filters, on every page"
            checked={everyone}
            onChange={(event) => setEveryone(event.target.checked)}
          />
          {elsewhere.length > 0 && (
            <fieldset className="flex flex-wrap gap-x-6">
              <legend className="mb-1 text-sm font-medium">From other searches and pages</legend>
              {elsewhere.map(([id, { name }]) => box(id, name))}
            </fieldset>
          )}
          <SubmitButton className="max-sm:w-full">
            {everyone ? 'Assign to them all' : 'Assign to the ticked people'}
          </SubmitButton>
        </Card>
        <DataTable
          key={round}
          label="People"
          {...people}
          columns={[
            { header: 'Name', cell: ({ id, name }) => box(id, name) },
            { header: 'Number', cell: (person) => person.employeeNumber, wideOnly: true },
            { header: 'Department', cell: (person) => person.department },
            { header: 'Schedule today', cell: (person) => person.schedule ?? 'None' },
          ]}
          empty={
            <EmptyState title="Nobody here yet">
              People appear once an admin has added them.
            </EmptyState>
          }
        />
      </Form>
    </>
  );
}
