import { msg, useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Card,
  Checkbox,
  FieldRow,
  Form,
  PageHeader,
  SelectField,
  TextArea,
  TextField,
} from '../../components/index.ts';
import { SECOND_PERSON } from '../../features/requests/request.ts';
import { readSubject, type Subject } from '../../features/requests/subject.server.ts';
import { LEAVE_TYPES, timesheetPath } from '../../features/timesheets/timesheet.ts';
import { formAction, type RouteArgs } from '../../server/index.server.ts';

export const loader = (args: RouteArgs): Promise<Subject> => readSubject(args);

export const action = formAction(({ attendance }) => async (fields) => {
  const { id } = await attendance.post('/requests/leave', {
    body: {
      personId: fields.optional('personId'),
      type: fields.text('type'),
      from: fields.text('from'),
      to: fields.optional('to') ?? fields.text('from'),
      startsAtNoon: fields.checked('startsAtNoon'),
      endsAtNoon: fields.checked('endsAtNoon'),
      reason: fields.optional('reason'),
    },
  });
  return { message: msg`Your request was sent.`, redirectTo: `/requests/${id}` };
});

export default function AskForLeave(): ReactElement {
  const { t, say } = useLingui();
  const { person, date } = useLoaderData<typeof loader>();
  const [first, setFirst] = useState(date);
  const types = Object.entries(LEAVE_TYPES).map(([value, name]) => ({ value, label: say(name) }));
  return (
    <div className="max-w-2xl space-y-5">
      <PageHeader
        title={person ? t`Leave for ${{ name: person.name }}` : t`Ask for leave`}
        description={
          person
            ? say(SECOND_PERSON)
            : t`Only your manager, HR and auditors see the type and the reason.`
        }
        back={
          person
            ? { to: timesheetPath(person.id, date), label: t`Their timesheet` }
            : { to: '/requests', label: t`Requests and leave` }
        }
      />
      <Card>
        <Form submit={t`Send request`} values={{ personId: person?.id ?? '' }}>
          <SelectField name="type" label={t`Type`} options={types} />
          <FieldRow>
            <TextField
              name="from"
              label={t`First day`}
              type="date"
              required
              defaultValue={date}
              onChange={(event) => setFirst(event.target.value)}
            />
            <TextField
              name="to"
              label={t`Last day`}
              type="date"
              min={first}
              hint={t`Empty for one day.`}
            />
          </FieldRow>
          <div>
            <Checkbox name="startsAtNoon" label={t`Only the second half of the first day`} />
            <Checkbox name="endsAtNoon" label={t`Only the first half of the last day`} />
          </div>
          <TextArea name="reason" label={t`Reason (optional)`} maxLength={1000} />
        </Form>
      </Card>
    </div>
  );
}
