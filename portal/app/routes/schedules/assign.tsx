import type { Attendance, Page } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import { useLoaderData, useLocation } from 'react-router';
import {
  Card,
  Checkbox,
  DataTable,
  EmptyState,
  FilterBar,
  Form,
  PageHeader,
  SubmitButton,
} from '../../components/index.ts';
import { Confirm, useConfirmation } from '../../features/dates/confirm.tsx';
import { handleAssignment, staffOn } from '../../features/schedules/assign.server.ts';
import {
  AssignmentFields,
  AssignmentSummary,
} from '../../features/schedules/assignment-fields.tsx';
import type { AssignmentEffect } from '../../features/schedules/first-days.tsx';
import type { Schedule } from '../../features/schedules/schedule.ts';
import {
  loadStaffChoices,
  StaffFilters,
  type StaffChoices,
} from '../../features/sites/staff-filters.tsx';
import { requireRole, type RouteArgs } from '../../server/index.server.ts';

interface Data {
  people: Page<Attendance, '/timesheets'>;
  schedules: Schedule[];
  choices: StaffChoices;
  today: string;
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

export const action = handleAssignment;

export default function Assign(): ReactElement {
  const { t } = useLingui();
  const { people, schedules, choices, today } = useLoaderData<typeof loader>();
  const { pathname, search } = useLocation();
  const wanted = new URLSearchParams(search).get('schedule');
  const initial = (schedules.find(({ id }) => id === wanted) ?? schedules[0])?.id ?? '';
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
  function untick(): void {
    setEveryone(false);
    setTouched({});
    setRound(round + 1);
  }
  const { form, question } = useConfirmation<AssignmentEffect>(untick);
  const [assign, confirm] = everyone
    ? [t`Assign to them all`, t`Assign to them all like this`]
    : [t`Assign to the ticked people`, t`Assign to the ticked people like this`];
  return (
    <>
      <PageHeader title={t`Assign a schedule`} back={{ to: '/schedules', label: t`Schedules` }} />
      <FilterBar search={t`Name or employee number`}>
        <StaffFilters {...choices} />
      </FilterBar>
      <Form {...form} action={pathname + search} intent="assign" values={{ today }}>
        <Card className="space-y-4">
          <AssignmentFields
            schedules={schedules}
            initial={initial}
            today={today}
            withPreview={!question}
          />
          <Checkbox
            name="everyone"
            label={t`Everyone who matches the filters, on every page`}
            checked={everyone}
            onChange={(event) => setEveryone(event.target.checked)}
          />
          {elsewhere.length > 0 && (
            <fieldset className="flex flex-wrap gap-x-6">
              <legend className="mb-1 text-sm font-medium">{t`From other searches and pages`}</legend>
              {elsewhere.map(([id, { name }]) => box(id, name))}
            </fieldset>
          )}
          {question && (
            <Confirm question={question}>
              <AssignmentSummary effect={question.effect} today={today} />
            </Confirm>
          )}
          <SubmitButton className="max-sm:w-full">{question ? confirm : assign}</SubmitButton>
        </Card>
        <DataTable
          key={round}
          label={t`People`}
          {...people}
          columns={[
            { header: t`Name`, cell: ({ id, name }) => box(id, name) },
            {
              header: t({ message: 'Number', context: 'employee number' }),
              cell: (person) => person.employeeNumber,
              wideOnly: true,
            },
            { header: t`Department`, cell: (person) => person.department },
            {
              header: t`Schedule today`,
              cell: (person) => person.schedule ?? t({ message: 'None', context: 'schedule' }),
            },
          ]}
          empty={
            <EmptyState title={t`Nobody here yet`}>
              {t`People appear once an admin has added them.`}
            </EmptyState>
          }
        />
      </Form>
    </>
  );
}
