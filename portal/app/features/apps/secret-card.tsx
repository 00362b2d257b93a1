import type { ReactElement } from 'react';
import {
  Card,
  Checkbox,
  DescriptionList,
  FormDialog,
  Notice,
  SelectField,
  useForm,
  useFormat,
} from '../../components/index.ts';
import type { App } from './app.ts';
import { NewSecret } from './values-card.tsx';

const OVERLAPS = [
  { value: '24', label: 'For a day' },
  { value: '168', label: 'For a week' },
  { value: '0', label: 'Not at all: it has leaked' },
];

export function SecretCard({ app }: { app: App }): ReactElement {
  const format = useFormat();
  const rotation = useForm<App>();
  const secret = rotation.data?.clientSecret;
  const until = app.previousSecretUntil;
  const lastUse = (at: string | null): string =>
    at ? `Last used ${format.dateTime(at)}` : 'No use recorded';
  const [present, previous] = [lastUse(app.secretUsedAt), lastUse(app.previousSecretUsedAt)];
  // With the tag, a page that is out of date cannot stop a secret that it does not show.
  const values = { etag: app.etag };
  return (
    <Card
      title="Secret"
      description={
        until
          ? `The previous secret works until ${format.dateTime(until)}.`
          : 'Make a new one if it is lost, has leaked or is due for a change.'
      }
    >
      {secret && <NewSecret secret={secret} />}
      <DescriptionList
        items={{ 'Present secret': present, ...(until && { 'Previous secret': previous }) }}
      />
      <div className="flex flex-wrap gap-2">
        <FormDialog
          intent="rotate"

          values={values}
          state={rotation}
          label="New secret"
          title={`Make a new secret for ${app.name}?`}
          submit="Make it"
        >
          {until && (
            <Notice tone="warning" title="The previous secret will stop working at once">
              <p>
                An app has two secrets at most. Whatever still uses the previous one can then get no
                tokens.
              </p>
              <p className="mt-2">Previous secret: {previous}.</p>
              <p>Present secret: {present}.</p>
            </Notice>
          )}
          <SelectField
            name="overlapHours"
            label="Keep the present secret working"
            options={OVERLAPS}
          />
          {until && (
            <Checkbox
              name="keep"
              value="previous"
              label="Keep the previous secret instead"
              hint="The present one then stops at once. Choose this if it was lost before any app got it."
            />
          )}
        </FormDialog>
        {until && (
          <FormDialog
            intent="endOverlap"
            values={values}
            label="Stop the previous secret"
            title="Stop the previous secret now?"
            description={`${previous}. An app that still uses it can no longer get tokens.`}
            submit="Stop it"
          />
        )}
      </div>
    </Card>
  );
}
