import type { ReactElement } from 'react';
import { useLoaderData, useSearchParams } from 'react-router';
import {
  ButtonLink,
  Card,
  Form,
  FormDialog,
  hasRole,
  PageHeader,
  SubmitButton,
  TextField,
  useViewer,
} from '../../components/index.ts';
import { BEGINNING } from '../../features/dates/dates.ts';
import { versionOn, Versions } from '../../features/dates/versions.tsx';
import { PatternFields } from '../../features/schedules/pattern-fields.tsx';
import { readPattern } from '../../features/schedules/read-pattern.server.ts';
import type { Schedule } from '../../features/schedules/schedule.ts';
import { formAction, paramsOf, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Schedule> {
  return args.context.attendance.get('/schedules/{id}', { params: paramsOf(args) });
}

export const action = formAction(({ attendance }, args) => {
  const params = paramsOf(args);
  const path = `/schedules/${encodeURIComponent(params.id)}`;
  return {
    async save(fields) {
      const { text } = fields;
      const validFrom = text('validFrom');
      await attendance.patch('/schedules/{id}', {
        params,
        body: { name: text('name'), pattern: readPattern(fields), validFrom },
      });
      const redirectTo = `${path}?on=${encodeURIComponent(validFrom)}`;
      return { message: 'The schedule was saved.', redirectTo };
    },
    async withdraw({ text }) {
      await attendance.delete('/schedules/{id}/versions/{validFrom}', {
        params: { ...params, validFrom: text('validFrom') },
      });
      return { message: 'The change was withdrawn.', redirectTo: path };
    },
    async remove() {
      await attendance.delete('/schedules/{id}', { params });
      return { message: 'The schedule was removed.', redirectTo: '/schedules' };
    },
  };
});

export default function EditSchedule(): ReactElement {
  const schedule = useLoaderData<typeof loader>();
  const { id, name, today, versions } = schedule;
  const [query] = useSearchParams();
  const editable = hasRole(useViewer(), 'hr');
  const { validFrom = BEGINNING, pattern = schedule.pattern } =
    versionOn(schedule, query.get('on') ?? today) ?? {};
  const replacing = versions.length > 1 ? ' New hours replace any version after their date.' : '';
  const actions = editable && (
    <>
      <ButtonLink to={`/schedules/assign?schedule=${id}`} variant="secondary">
        Assign to people
      </ButtonLink>
      <FormDialog
        label="Remove"
        variant="danger"
        intent="remove"
        title={`Remove ${name}?`}
        description="Only a schedule that nobody has had can be removed."
      />
    </>
  );
  return (
    <>
      <PageHeader title={name} back={{ to: '/schedules', label: 'Schedules' }} actions={actions} />
      {versions.length > 1 && (
        <Versions of={schedule} noun="hours" shown={validFrom} editable={editable} />
      )}
      <Form key={id + validFrom} intent="save">
        <fieldset disabled={!editable} className="min-w-0 space-y-5">
          {editable && (
            <Card>
              <TextField name="name" label="Name" defaultValue={name} required />
            </Card>
          )}
          {pattern && <PatternFields pattern={pattern} />}
          {editable && (
            <Card className="space-y-4">
              <TextField
                name="validFrom"
                label="These hours apply from"
                type="date"
                required
                className="max-w-md"
                defaultValue={validFrom > today ? validFrom : today}
                hint={`Earlier days keep their hours.${replacing}`}
              />
              <SubmitButton className="max-sm:w-full">Save the schedule</SubmitButton>
            </Card>
          )}
        </fieldset>
      </Form>
    </>
  );
}
