import { sentences } from '@muster/i18n';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { FormDialog, TextField, useFormat, useViewer } from '../../components/index.ts';
import { FLAGS } from '../timesheets/timesheet.ts';
import { ALONE, type FlaggedDay } from './request.ts';

/** Accepts an exception. It posts to the action of `/queue`. */
export function AcceptDay({ personId, personName, date, flag }: FlaggedDay): ReactElement {
  const { t, say } = useLingui();
  const about = `${say(FLAGS[flag][0])}, ${personName}, ${useFormat().date(date)}`;
  const effect =
    flag === 'missing-check-out'
      ? t`No hours count for that check-in, unless it is corrected later.`
      : t`It leaves the queue, and no figure changes.`;
  const own = useViewer().id === personId;
  return (
    <FormDialog
      action="/queue"
      intent="accept"
      values={{ personId, date, flag }}
      label={t`Accept`}
      fullLabel={t`Accept: ${{ subject: about }}`}
      size="small"
      title={t`Let this day stand?`}
      description={say(sentences(`${about}.`, effect, own && ALONE))}
    >
      <TextField name="note" label={t`Note (optional)`} maxLength={1000} />
    </FormDialog>
  );
}
