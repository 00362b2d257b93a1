import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  ButtonLink,
  Card,
  Form,
  FormDialog,
  hasRole,
  PageHeader,
  SubmitButton,
  TextField,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { BEGINNING } from '../../features/dates/dates.ts';
import { PatternFields } from '../../features/schedules/pattern-fields.tsx';
import { readPattern } from '../../features/schedules/read-pattern.server.ts';
import type { Schedule } from '../../features/schedules/schedule.ts';
import { handleForm, param, type FormAnswer, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Schedule> {
  return args.context.attendance.get(`/schedules/${param(args)}`);
}

export function action(args: RouteArgs): FormAnswer {
  const { attendance } = args.context;
  const path = `/schedules/${param(args)}`;
  return handleForm(args, {
    async save(fields) {
      const { text } = fields;
      await attendance.patch(path, {
        name: text('name'),
        pattern: readPattern(fields),
        validFrom: text('validFrom'),
      });
      return { message: 'The schedule was saved.' };
    },
    async remove() {
      await attendance.delete(path);
      return { message: 'The schedule was removed.', redirectTo: '/schedules' };
    },
  });
}

export default function EditSchedule(): ReactElement {
  const { id, name, today, versions, ...current } = useLoaderData<typeof loader>();
  const format = useFormat();
  const editable = hasRole(useViewer(), 'hr');
  const { validFrom = BEGINNING, pattern = current.pattern } = versions.at(-1) ?? {};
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
      <PageHeader
        title={name}
        back={{ to: '/schedules', label: 'Schedules' }}
        actions={actions}
        description={validFrom !== BEGINNING && `These hours apply from ${format.date(validFrom)}.`}
      />
      <Form key={id} intent="save">
        <fieldset disabled={!editable} className="min-w-0 space-y-5">
          {editable && (
            <Card>
              <TextField name="name" label="Name" defaultValue={name} required />
            </Card>
          )}
          <PatternFields pattern={pattern} />
          {editable && (
            <Card className="space-y-4">
              <TextField
                name="validFrom"
                label="These hours apply from"
                type="date"
                required
                className="max-w-md"
                defaultValue={validFrom > today ? validFrom : today}
                hint="Earlier days keep their hours."
              />
              <SubmitButton className="max-sm:w-full">Save the schedule</SubmitButton>
            </Card>
          )}
        </fieldset>
      </Form>
    </>
  );
}
