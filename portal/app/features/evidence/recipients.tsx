import type { Attendance, Item } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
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
  const { t } = useLingui();
  const editable = hasRole(useViewer(), 'hr');
  return (
    <Card
      title={t`Seals by mail`}
      description={t`A signed seal in an auditor’s mailbox shows later that nothing was taken back, not even by whoever runs the database.`}
    >
      {recipients.length === 0 ? (
        <p className="text-muted">
          {editable ? t`Nobody gets them yet.` : t`Nobody gets them yet. HR can add your address.`}
        </p>
      ) : (
        <ul aria-label={t`Addresses that get seals`} className="divide-y">
          {recipients.map(({ id, email, daily }) => (
            <li key={id} className="flex items-center justify-between gap-3 py-2">
              <div className="min-w-0">
                <p className="font-medium wrap-anywhere">{email}</p>
                <p className="text-sm text-muted">
                  {daily ? t`Every day, and at each lock` : t`When a month is locked`}
                </p>
              </div>
              {editable && (
                <FormDialog
                  label={t`Remove`}
                  fullLabel={t`Remove ${email}`}
                  variant="danger"
                  size="small"
                  title={t`Stop mailing seals to ${email}?`}
                  description={t`One last mail tells them so.`}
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
            label={t`Add an address`}
            title={t`Mail seals to an address`}
            description={t`It gets the newest seal now, and another whenever a month is locked.`}
            submit={t`Add`}
            intent="add"
          >
            <TextField name="email" label={t`Email`} type="email" autoComplete="off" required />
            <Checkbox name="daily" label={t`Also send each day’s seal`} />
          </FormDialog>
        </div>
      )}
    </Card>
  );
}
