import type { ReactElement } from 'react';
import { Link, useLoaderData, useSearchParams } from 'react-router';
import {
  Badge,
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
      const validFrom = text('validFrom');
      await attendance.patch(path, {
        name: text('name'),
        pattern: readPattern(fields),
        validFrom,
      });
      const redirectTo = `${path}?on=${encodeURIComponent(validFrom)}`;
      return { message: 'The schedule was saved.', redirectTo };
    },
    async withdraw({ text }) {
      await attendance.delete(`${path}/versions/${encodeURIComponent(text('validFrom'))}`);
      return { message: 'The change was withdrawn.', redirectTo: path };
    },
    async remove() {
      await attendance.delete(path);
      return { message: 'The schedule was removed.', redirectTo: '/schedules' };
    },
  });
}

const versionOn = (
  { versions }: Schedule,
  date: string,
): Schedule['versions'][number] | undefined =>
  versions.findLast(({ validFrom }) => validFrom <= date);

interface VersionsProps {
  schedule: Schedule;
  shown: string;
  editable: boolean;
}

function Versions({ schedule, shown, editable }: VersionsProps): ReactElement {
  const format = useFormat();
  const inForce = versionOn(schedule, schedule.today)?.validFrom;
  return (
    <Card title="Versions">
      <ul className="space-y-2 text-sm">
        {schedule.versions.toReversed().map(({ validFrom }) => {
          const isFirst = validFrom === BEGINNING;
          const label = isFirst ? 'The first hours' : `From ${format.date(validFrom)}`;
          return (
            <li key={validFrom} className="flex min-h-9 flex-wrap items-center gap-3">
              {validFrom === shown ? (
                <strong>{label} (shown)</strong>
              ) : (
                <Link to={`?on=${validFrom}`}>{label}</Link>
              )}
              {validFrom === inForce && <Badge tone="success">In force</Badge>}
              {validFrom > schedule.today && <Badge>Planned</Badge>}
              {editable && !isFirst && (
                <FormDialog
                  label="Withdraw"
                  fullLabel={`Withdraw: ${label}`}
                  size="small"
                  variant="danger"
                  title="Withdraw this change?"
                  description="Its days get the hours before it."
                  intent="withdraw"
                  values={{ validFrom }}
                />
              )}
            </li>
          );
        })}
      </ul>
    </Card>
  );
}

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
        <Versions schedule={schedule} shown={validFrom} editable={editable} />
      )}
      <Form key={id + validFrom} intent="save">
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
