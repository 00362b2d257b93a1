import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Card, Form, PageHeader, TextField } from '../../components/index.ts';
import { OFFICE_WEEK, PatternFields } from '../../features/schedules/pattern-fields.tsx';
import { readPattern } from '../../features/schedules/read-pattern.server.ts';
import { formAction, requireRole, type RouteArgs } from '../../server/index.server.ts';

export async function loader({ context }: RouteArgs): Promise<void> {
  await requireRole(context, 'hr');
}

export const action = formAction(({ attendance }) => async (fields) => {
  const schedule = { name: fields.text('name'), pattern: readPattern(fields) };
  const { id } = await attendance.post('/schedules', { body: schedule });
  return {
    message: msg`${{ name: schedule.name }} was added. Now give it to people.`,
    redirectTo: `/schedules/assign?schedule=${id}`,
  };
});

export default function NewSchedule(): ReactElement {
  const { t } = useLingui();
  return (
    <>
      <PageHeader title={t`Add a schedule`} back={{ to: '/schedules', label: t`Schedules` }} />
      <Form submit={t`Add the schedule`}>
        <Card>
          <TextField name="name" label={t`Name`} required />
        </Card>
        <PatternFields pattern={OFFICE_WEEK} />
      </Form>
    </>
  );
}
