import type { Attendance, Item } from '@muster/api-client';
import { sentences } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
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
import {
  needsALook,
  savedMessage,
  ticked,
  unlessSeen,
} from '../../features/dates/confirm.server.ts';
import { Confirm, useConfirmation } from '../../features/dates/confirm.tsx';
import { BEGINNING } from '../../features/dates/dates.ts';
import { VersionEffect } from '../../features/dates/version-effect.tsx';
import { VersionNotice, versionOn, Versions } from '../../features/dates/versions.tsx';
import { Cycles } from '../../features/schedules/first-days.tsx';
import { PatternFields } from '../../features/schedules/pattern-fields.tsx';
import { readPattern } from '../../features/schedules/read-pattern.server.ts';
import { PATTERN_NAMES, type Pattern, type Schedule } from '../../features/schedules/schedule.ts';
import { formatFor } from '../../format/hydration.ts';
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
      const body = { pattern: readPattern(fields), validFrom };
      const record = { params, ifMatch: fields.etag };
      const effect = await attendance.post('/schedules/{id}/versions/preview', { ...record, body });
      const matters = needsALook(effect, text('today')) || effect.cycles.length > 0;
      const question = matters && unlessSeen(fields, effect);
      if (question) return question;
      const withdraw = ticked(fields, effect.later);
      const name = text('name') === fields.shown?.text('name') ? undefined : text('name');
      await attendance.patch('/schedules/{id}', { ...record, body: { ...body, name, withdraw } });
      const hours = savedMessage(formatFor(args), 'hours', effect, withdraw);
      return {
        message: sentences(name && msg`The schedule was renamed.`, hours),
        redirectTo: `${path}?on=${encodeURIComponent(validFrom)}`,
      };
    },
    async withdraw({ text, etag }) {
      await attendance.delete('/schedules/{id}/versions/{validFrom}', {
        params: { ...params, validFrom: text('validFrom') },
        ifMatch: etag,
      });
      return { message: msg`The change was withdrawn.`, redirectTo: path };
    },
    async remove() {
      await attendance.delete('/schedules/{id}', { params });
      return { message: msg`The schedule was removed.`, redirectTo: '/schedules' };
    },
  };
});

function HoursForm({
  schedule: { name, today, etag },
  on,
  validFrom,
  pattern,
}: {
  schedule: Schedule;
  /** The date that the address asks for. */
  on: string | null;
  validFrom: string;
  pattern: Pattern | undefined;
}): ReactElement {
  const { t } = useLingui();
  const editable = hasRole(useViewer(), 'hr');
  const { form, question } =
    useConfirmation<Item<Attendance, '/schedules/{id}/versions/preview', 'post'>>();
  return (
    <Form {...form} intent="save" etag={etag} draft={`hours ${on}`} values={{ today }}>
      <fieldset disabled={!editable} className="min-w-0 space-y-5">
        {editable && (
          <Card>
            <TextField name="name" label={t`Name`} defaultValue={name} required />
          </Card>
        )}
        {pattern && <PatternFields pattern={pattern} />}
        {editable && (
          <Card className="space-y-4">
            <TextField
              name="validFrom"
              label={t`These hours apply from`}
              type="date"
              required
              className="max-w-md"
              defaultValue={validFrom > today ? validFrom : today}
              hint={t`Earlier days keep their hours.`}
            />
            {question && (
              <Confirm question={question}>
                <VersionEffect
                  kind="hours"
                  names={PATTERN_NAMES}
                  effect={question.effect}
                  today={today}
                />
                <Cycles cycles={question.effect.cycles} />
              </Confirm>
            )}
            <SubmitButton className="max-sm:w-full">
              {question ? t`Save the schedule like this` : t`Save the schedule`}
            </SubmitButton>
          </Card>
        )}
      </fieldset>
    </Form>
  );
}

export default function EditSchedule(): ReactElement {
  const { t } = useLingui();
  const schedule = useLoaderData<typeof loader>();
  const { id, name, today, versions } = schedule;
  const on = useSearchParams()[0].get('on');
  const editable = hasRole(useViewer(), 'hr');
  const { validFrom = BEGINNING, pattern = schedule.pattern } =
    versionOn(schedule, on ?? today) ?? {};
  const actions = editable && (
    <>
      <ButtonLink to={`/schedules/assign?schedule=${id}`} variant="secondary">
        {t`Assign to people`}
      </ButtonLink>
      <FormDialog
        label={t`Remove`}
        variant="danger"
        intent="remove"
        title={t`Remove ${name}?`}
        description={t`Only a schedule that nobody has had can be removed.`}
      />
    </>
  );
  return (
    <>
      <PageHeader title={name} back={{ to: '/schedules', label: t`Schedules` }} actions={actions} />
      {versions.length > 1 && (
        <Versions of={schedule} kind="hours" shown={validFrom} editable={editable} />
      )}
      <VersionNotice of={schedule} kind="hours" shown={validFrom} />
      <HoursForm
        key={`${id} ${on}`}
        on={on}
        schedule={schedule}
        validFrom={validFrom}
        pattern={pattern}
      />
    </>
  );
}
