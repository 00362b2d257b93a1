import type { Attendance, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Badge,
  DataTable,
  EmptyState,
  FilterBar,
  FormDialog,
  PageHeader,
  SelectField,
  TextField,
  useForm,
  useViewer,
} from '../../components/index.ts';
import { PUNCH_KINDS } from '../../features/punches/interval.ts';
import { TimeField, withOffset } from '../../features/punches/time-field.tsx';
import { mayDecideFor, type Colleague } from '../../features/requests/request.ts';
import { formAction, listQuery, type RouteArgs } from '../../server/index.server.ts';

export function loader({ request, context }: RouteArgs): Promise<Page<Attendance, '/people'>> {
  return context.attendance.list('/people', { query: listQuery(request, 'search') });
}

export const action = formAction(({ attendance }) => async (fields) => {
  const at = fields.optional('at');
  const { personName } = await attendance.post('/attendances/attest', {
    body: {
      personId: fields.text('personId'),
      kind: fields.text('kind'),
      at: at && withOffset(fields, 'at', at),
      reason: fields.text('reason'),
    },
  });
  return { message: `The punch of ${personName} is recorded as attested.` };
});

function Attest({ person }: { person: Colleague }): ReactElement {
  const form = useForm();
  return (
    <FormDialog
      label="Attest"
      fullLabel={`Attest a punch for ${person.name}`}
      size="small"
      title={`Attest a punch for ${person.name}`}
      description="It is recorded with your name and your proof."
      values={{ personId: person.id }}
      state={form}
    >
      <SelectField
        name="kind"
        label="Punch"
        options={PUNCH_KINDS}
        defaultValue={person.checkedIn ? 'out' : 'in'}
      />
      <TimeField
        name="at"
        label="When"
        type="datetime-local"
        hint={`If empty, the current time. Times are in ${person.timeZone}.`}
        failure={form.failure}
      />
      <TextField
        name="reason"
        label="Reason"
        placeholder="No phone today"
        required
        maxLength={1000}
      />
    </FormDialog>
  );
}

export default function AttestPage(): ReactElement {
  const viewer = useViewer();
  return (
    <>
      <PageHeader
        title="Attest a punch"
        description="For someone who is at work but cannot punch, such as without their phone."
      />
      <FilterBar search="Name or employee number" />
      <DataTable
        label="People"
        {...useLoaderData<typeof loader>()}
        empty={
          <EmptyState title="Nobody is listed">An admin adds people and their managers.</EmptyState>
        }
        columns={[
          { header: 'Person', cell: ({ name }) => name },
          { header: 'Number', cell: ({ employeeNumber }) => employeeNumber },
          {
            header: 'Now',
            cell: ({ checkedIn, active }) =>
              checkedIn ? (
                <Badge tone="success">Checked in</Badge>
              ) : active ? (
                'Not checked in'
              ) : (
                'Has left'
              ),
          },
          {
            header: 'Actions',
            kind: 'actions',
            cell: (person) =>
              person.active && mayDecideFor(viewer, person.id) && <Attest person={person} />,
          },
        ]}
      />
    </>
  );
}
