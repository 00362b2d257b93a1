import type { Attendance, Item } from '@muster/api-client';
import type { Words } from '@muster/i18n';
import { msg, plural, useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import {
  Card,
  Checkbox,
  FileField,
  Form,
  Notice,
  useForm,
  useFormat,
} from '../../components/index.ts';
import { useHydrated } from '../../format/use-hydrated.ts';

type Preview = Item<Attendance, '/sites/{key}/holidays/preview', 'post'>;

const MOST_NAMED = 20;

function labelOf(date: string, name: string, state: Preview['holidays'][number]['state']): Words {
  if (state === 'known') return msg`${date}: ${name} (already a holiday)`;
  return state === 'locked' ? msg`${date}: ${name} (in a locked month)` : `${date}: ${name}`;
}

/** Reads an ICS file, and lets HR tick which of its days become holidays. */
export function CalendarImport(): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  const upload = useForm<Preview>();
  const [saved, setSaved] = useState<Preview>();
  const preview = upload.data === saved ? undefined : upload.data;
  const anyNew = preview?.holidays.some(({ state }) => state === 'new');
  return (
    <Card
      title={t`Import a calendar`}
      description={t`You choose among its days before any is saved.`}
    >
      <Form intent="preview" state={upload} upload>
        <FileField
          name="file"
          label={t`ICS file`}
          accept=".ics,text/calendar"
          megabytes={1.9}
          // Or choosing the same file after mending it would count as no change.
          onClick={({ currentTarget }) => (currentTarget.value = '')}
          onChange={({ target }) => target.files?.length && target.form?.requestSubmit()}
          disabled={!useHydrated()}
        />
      </Form>
      {preview && preview.skipped.length > 0 && (
        <Notice tone="warning" title={t({ message: 'Left out', context: 'calendar' })}>
          {preview.skipped.slice(0, MOST_NAMED).map((reason, index) => (
            <p key={index}>{reason}</p>
          ))}
          {preview.skipped.length > MOST_NAMED && (
            <p>{t`${plural({ count: preview.skipped.length - MOST_NAMED }, { one: 'And # more.', other: 'And # more.' })}`}</p>
          )}
        </Notice>
      )}
      {preview && !anyNew && <Notice>{t`This calendar holds no new holiday.`}</Notice>}
      {preview && anyNew && (
        <Form
          key={JSON.stringify(preview.holidays)}
          intent="import"
          submit={t`Add the ticked days`}
          onDone={() => setSaved(preview)}
        >
          <fieldset>
            <legend className="mb-1 text-sm text-muted">
              {t`Tick only the days that are free here.`}
            </legend>
            {preview.holidays.map(({ date, name, state, observance, note }) => (
              <Checkbox
                key={date + state}
                name="add"
                value={`${date} ${name}`}
                label={say(labelOf(format.date(date), name, state))}
                hint={note ?? (observance ? t`An observance, which is usually worked.` : undefined)}
                defaultChecked={state === 'new' && !observance}
                disabled={state !== 'new'}
              />
            ))}
          </fieldset>
        </Form>
      )}
    </Card>
  );
}
