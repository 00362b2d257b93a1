import type { Attendance, Page } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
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
  return { message: msg`The punch of ${{ name: personName }} is recorded as attested.` };
});

function Attest({ person }: { person: Colleague }): ReactElement {
  const { t, say } = useLingui();
  const form = useForm();
  return (
    <FormDialog
      label={t`Attest`}
      fullLabel={t`Attest a punch for ${{ name: person.name }}`}
      size="small"
      title={t`Attest a punch for ${{ name: person.name }}`}
      description={t`It is recorded with your name and your proof.`}
      values={{ personId: person.id }}
      state={form}
    >
      <SelectField
        name="kind"
        label={t`Punch`}
        options={Object.entries(PUNCH_KINDS).map(([value, label]) => ({
          value,
          label: say(label),
        }))}
        defaultValue={person.checkedIn ? 'out' : 'in'}
      />
      <TimeField
        name="at"
        label={t`When`}
        type="datetime-local"
        hint={t`If empty, the current time. Times are in ${{ zone: person.timeZone }}.`}
        failure={form.failure}
      />
      <TextField
        name="reason"
        label={t`Reason`}
        placeholder={t`No phone today`}
        required
        maxLength={1000}
      />
    </FormDialog>
  );
}

export default function AttestPage(): ReactElement {
  const { t } = useLingui();
  const viewer = useViewer();
  return (
    <>
      <PageHeader
        title={t`Attest a punch`}
        description={t`For someone who is at work but cannot punch, such as without their phone.`}
      />
      <FilterBar search={t`Name or employee number`} />
      <DataTable
        label={t`People`}
        {...useLoaderData<typeof loader>()}
        empty={
          <EmptyState
            title={t`Nobody is listed`}
          >{t`An admin adds people and their managers.`}</EmptyState>
        }
        columns={[
          { header: t`Person`, cell: ({ name }) => name },
          {
            header: t({ message: 'Number', context: 'employee number' }),
            cell: ({ employeeNumber }) => employeeNumber,
          },
          {
            header: t`Now`,
            cell: ({ checkedIn, active }) =>
              checkedIn ? (
                <Badge tone="success">{t`Checked in`}</Badge>
              ) : active ? (
                t`Not checked in`
              ) : (
                t`Has left`
              ),
          },
          {
            header: t`Actions`,
            kind: 'actions',
            cell: (person) =>
              person.active && mayDecideFor(viewer, person.id) && <Attest person={person} />,
          },
        ]}
      />
    </>
  );
}
