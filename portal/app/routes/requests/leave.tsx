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
  return { message: 'Your request was sent.', redirectTo: `/requests/${id}` };
});

export default function AskForLeave(): ReactElement {
  const { person, date } = useLoaderData<typeof loader>();
  const [first, setFirst] = useState(date);
  return (
    <div className="max-w-2xl space-y-5">
      <PageHeader
        title={person ? `Leave for ${person.name}` : 'Ask for leave'}
        description={
          person ? SECOND_PERSON : 'Only your manager, HR and auditors see the type and the reason.'
        }
        back={
          person
            ? { to: timesheetPath(person.id, date), label: 'Their timesheet' }
            : { to: '/requests', label: 'Requests and leave' }
        }
      />
      <Card>
        <Form submit="Send request" values={{ personId: person?.id ?? '' }}>
          <SelectField name="type" label="Type" options={LEAVE_TYPES} />
          <FieldRow>
            <TextField
              name="from"
              label="First day"
              type="date"
              required
              defaultValue={date}
              onChange={(event) => setFirst(event.target.value)}
            />
            <TextField
              name="to"
              label="Last day"
              type="date"
              min={first}
              hint="Empty for one day."
            />
          </FieldRow>
          <div>
            <Checkbox name="startsAtNoon" label="Only the second half of the first day" />
            <Checkbox name="endsAtNoon" label="Only the first half of the last day" />
          </div>
          <TextArea name="reason" label="Reason (optional)" maxLength={1000} />
        </Form>
      </Card>
    </div>
  );
}
