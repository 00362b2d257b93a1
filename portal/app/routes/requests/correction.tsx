import { after, DAY } from '@muster/service-kit/time';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Card,
  Form,
  PageHeader,
  TextArea,
  TextField,
  useForm,
  useViewer,
} from '../../components/index.ts';
import { clockFace } from '../../features/dates/clock-face.ts';
import type { Interval } from '../../features/punches/interval.ts';
import { TimeField, withOffset } from '../../features/punches/time-field.tsx';
import { BreakFields, type ClockBreak } from '../../features/requests/break-fields.tsx';
import { SECOND_PERSON } from '../../features/requests/request.ts';
import { readSubject, type Subject } from '../../features/requests/subject.server.ts';
import { timesheetPath } from '../../features/timesheets/timesheet.ts';
import {
  fieldError,
  handleForm,
  type Fields,
  type FormAnswer,
  type RouteArgs,
} from '../../server/index.server.ts';

interface Draft extends Subject {
  recorded?: { id: string; open: boolean; inAt: string; outAt: string; breaks: ClockBreak[] };
}

export async function loader(args: RouteArgs): Promise<Draft> {
  const id = new URL(args.request.url).searchParams.get('interval');
  if (!id) return readSubject(args);
  const interval = await args.context.attendance.get<Interval>(
    `/attendances/${encodeURIComponent(id)}`,
  );
  const { timeZone, date } = interval;
  const clock = (at: string | null): string => (at ? clockFace(at, timeZone).slice(11) : '');
  return {
    person: { id: interval.personId, name: interval.personName },
    timeZone,
    date,
    recorded: {
      id,
      open: interval.state === 'open',
      inAt: clock(interval.inAt),
      outAt: clock(interval.outAt),
      breaks: interval.breaks.map(({ start, end }) => ({ start: clock(start), end: clock(end) })),
    },
  };
}

/** A time on the clock that is earlier than the check-in's is on the next day. */
function timesIn(fields: Fields): object {
  const date = fields.text('date');
  const nextDay = after(new Date(date), DAY).toJSON() as string | null;
  if (!nextDay) throw fieldError('date', 'Choose a date.');
  function read(name: string): string | undefined {
    const time = fields.optional(name);
    const day = time && time < fields.text('inAt') ? nextDay?.slice(0, 10) : date;
    return time && withOffset(fields, name, `${day}T${time}`);
  }
  const breaks = [];
  for (let index = 0; read(`breaks.${index}.start`); index++) {
    breaks.push({ start: read(`breaks.${index}.start`), end: read(`breaks.${index}.end`) ?? null });
  }
  return { inAt: read('inAt'), outAt: read('outAt'), breaks };
}

export function action(args: RouteArgs): FormAnswer {
  return handleForm(args, async (fields) => {
    const { id } = await args.context.attendance.post('/requests/corrections', {
      personId: fields.optional('personId'),
      intervalId: fields.optional('intervalId'),
      ...timesIn(fields),
      reason: fields.text('reason'),
    });
    return { message: 'Your request was sent.', redirectTo: `/requests/${id}` };
  });
}

export default function AskForCorrection(): ReactElement {
  const { person, timeZone, date, recorded } = useLoaderData<typeof loader>();
  const viewer = useViewer();
  const form = useForm();
  const { failure } = form;
  const other = person?.id === viewer.id ? undefined : person;
  const list = other
    ? { to: timesheetPath(other.id, date), label: 'Their timesheet' }
    : { to: '/requests', label: 'Requests and leave' };
  return (
    <div className="max-w-2xl space-y-5">
      <PageHeader
        title={recorded ? 'Ask for a correction' : 'Add missing time'}
        description={
          other
            ? `For ${other.name}. ${SECOND_PERSON}`
            : 'It counts once your manager or HR approves. What was recorded stays visible.'
        }
        back={recorded ? { to: `/attendances/${recorded.id}`, label: 'The punches' } : list}
      />
      <Card>
        <Form
          submit="Send request"
          state={form}
          values={{ personId: person?.id ?? '', intervalId: recorded?.id ?? '' }}
        >
          <TextField
            name="date"
            label="Day of the check-in"
            type="date"
            required
            defaultValue={date}
            hint={`Times are in ${timeZone}. A time earlier than the check-in is on the next day.`}
          />
          <div className="grid grid-cols-2 gap-4">
            <TimeField
              name="inAt"
              label="Check-in"
              required
              defaultValue={recorded?.inAt}
              failure={failure}
            />
            <TimeField
              name="outAt"
              label="Check-out"
              required={!recorded?.open}
              defaultValue={recorded?.outAt}
              failure={failure}
            />
          </div>
          <BreakFields recorded={recorded?.breaks ?? []} failure={failure} />
          <TextArea name="reason" label="Reason" required maxLength={1000} />
        </Form>
      </Card>
    </div>
  );
}
