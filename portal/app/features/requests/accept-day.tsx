import type { ReactElement } from 'react';
import { FormDialog, TextField, useFormat, useViewer } from '../../components/index.ts';
import { FLAGS } from '../timesheets/timesheet.ts';
import { ALONE, type FlaggedDay } from './request.ts';

/** Accepts an exception. It posts to the action of `/queue`. */
export function AcceptDay({ personId, personName, date, flag }: FlaggedDay): ReactElement {
  const about = `${FLAGS[flag][0]}, ${personName}, ${useFormat().date(date)}`;
  const effect =
    flag === 'missing-check-out'
      ? 'No hours count for that check-in, unless it is corrected later.'
      : 'It leaves the queue, and no figure changes.';
  const own = useViewer().id === personId ? ` ${ALONE}` : '';
  return (
    <FormDialog
      action="/queue"
      intent="accept"
      values={{ personId, date, flag }}
      label="Accept"
      fullLabel={`Accept: ${about}`}
      size="small"
      title="Let this day stand?"
      description={`${about}. ${effect}${own}`}
    >
      <TextField name="note" label="Note (optional)" maxLength={1000} />
    </FormDialog>
  );
}
