import type { Attendance, Item } from '@muster/api-client';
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
const NOTES = { new: '', known: ' (already a holiday)', locked: ' (in a locked month)' };

/** Reads an ICS file, and lets HR tick which of its days become holidays. */
export function CalendarImport(): ReactElement {
  const format = useFormat();
  const upload = useForm<Preview>();
  const [saved, setSaved] = useState<Preview>();
  const preview = upload.data === saved ? undefined : upload.data;
  const anyNew = preview?.holidays.some(({ state }) => state === 'new');
  return (
    <Card title="Import a calendar" description="You choose among its days before any is saved.">
      <Form intent="preview" state={upload} upload>
        <FileField
          name="file"
          label="ICS file"
          accept=".ics,text/calendar"
          megabytes={1.9}
          // Or choosing the same file after mending it would count as no change.
          onClick={({ currentTarget }) => (currentTarget.value = '')}
          onChange={({ target }) => target.files?.length && target.form?.requestSubmit()}
          disabled={!useHydrated()}
        />
      </Form>
      {preview && preview.skipped.length > 0 && (
        <Notice tone="warning" title="Left out">
          {preview.skipped.slice(0, MOST_NAMED).map((reason, index) => (
            <p key={index}>{reason}</p>
          ))}
          {preview.skipped.length > MOST_NAMED && (
            <p>And {format.number(preview.skipped.length - MOST_NAMED)} more.</p>
          )}
        </Notice>
      )}
      {preview && !anyNew && <Notice>This calendar holds no new holiday.</Notice>}
      {preview && anyNew && (
        <Form
          key={JSON.stringify(preview.holidays)}
          intent="import"
          submit="Add the ticked days"
          onDone={() => setSaved(preview)}
        >
          <fieldset>
            <legend className="mb-1 text-sm text-muted">
              Tick only the days that are free here.
            </legend>
            {preview.holidays.map(({ date, name, state, observance, note }) => (
              <Checkbox
                key={date + state}
                name="add"
                value={`${date} ${name}`}
                label={`${format.date(date)}: ${name}${NOTES[state]}`}
                hint={note ?? (observance ? 'An observance, which is usually worked.' : undefined)}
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
