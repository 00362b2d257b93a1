import type { ReactElement } from 'react';
import { Card, FormDialog, SelectField, useForm, useFormat } from '../../components/index.ts';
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
      <div className="flex flex-wrap gap-2">
        <FormDialog
          intent="rotate"
          state={rotation}
          label="New secret"
          title={`Make a new secret for ${app.name}?`}
          submit="Make it"
        >
          <SelectField
            name="overlapHours"
            label="Keep the present secret working"
            options={OVERLAPS}
          />
        </FormDialog>
        {until && (
          <FormDialog
            intent="endOverlap"
            label="Stop the previous secret"
            title="Stop the previous secret now?"
            description="An app that still uses it can no longer get tokens."
            submit="Stop it"
          />
        )}
      </div>
    </Card>
  );
}
