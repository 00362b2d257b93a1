import type { Attendance, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import {
  Card,
  Checkbox,
  FormDialog,
  hasRole,
  TextField,
  useViewer,
} from '../../components/index.ts';

export type Recipient = Item<Attendance, '/seal-recipients'>;

export function Recipients({ recipients }: { recipients: Recipient[] }): ReactElement {
  const editable = hasRole(useViewer(), 'hr');
  return (
    <Card
      title="Seals by mail"
      description="A signed seal in an auditor’s mailbox shows later that nothing was taken back, not even by whoever runs the database."
    >
      {recipients.length === 0 ? (
        <p className="text-muted">
          Nobody gets them yet.{!editable && ' HR can add your address.'}
        </p>
      ) : (
        <ul aria-label="Addresses that get seals" className="divide-y">
          {recipients.map(({ id, email, daily }) => (
            <li key={id} className="flex items-center justify-between gap-3 py-2">
              <div className="min-w-0">
                <p className="font-medium wrap-anywhere">{email}</p>
                <p className="text-sm text-muted">
                  {daily ? 'Every day, and at each lock' : 'When a month is locked'}
                </p>
              </div>
              {editable && (
                <FormDialog
                  label="Remove"
                  fullLabel={`Remove ${email}`}
                  variant="danger"
                  size="small"
                  title={`Stop mailing seals to ${email}?`}
                  description="One last mail tells them so."
                  intent="remove"
                  values={{ id }}
                />
              )}
            </li>
          ))}
        </ul>
      )}
      {editable && (
        <div>
          <FormDialog
            label="Add an address"
            title="Mail seals to an address"
            description="It gets the newest seal now, and another whenever a month is locked."
            submit="Add"
            intent="add"
          >
            <TextField name="email" label="Email" type="email" autoComplete="off" required />
            <Checkbox name="daily" label="Also send each day’s seal" />
          </FormDialog>
        </div>
      )}
    </Card>
  );
}
