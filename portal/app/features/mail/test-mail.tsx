import type { ReactElement } from 'react';
import { FormDialog, Notice, TextField, useViewer } from '../../components/index.ts';
import type { FormState } from '../../components/use-form.ts';
import type { MailStatus, MailTest, Sender } from './mail.ts';
import { Problem } from './problem.tsx';

export function TestMailButton({
  sender,
  state,
}: {
  sender: Sender;
  state: FormState;
}): ReactElement {
  return (
    <FormDialog
      label="Send a test mail"
      submit="Send"
      title="Send a test mail"
      description="An address outside your organisation also shows whether the server relays."
      action="/mail"
      intent="test"
      values={{ sender }}
      state={state}
    >
      <TextField name="to" label="To" type="email" defaultValue={useViewer().email} required />
    </FormDialog>
  );
}

export function TestResult({
  outcome,
  reply,
  problem,
  transport,
}: MailTest & Pick<MailStatus, 'transport'>): ReactElement {
  if (outcome === 'waiting') {
    return (
      <Notice tone="warning" title="The test mail has not left yet">
        It stays queued for ten minutes. The server is slow, its limit for this minute is used up,
        or no process sends mail.
      </Notice>
    );
  }
  if (outcome === 'failed') {
    return (
      <Notice tone="error" title="The test mail did not leave" className="space-y-1">
        {problem && <Problem {...problem} />}
      </Notice>
    );
  }
  const title =
    transport === 'smtp' ? 'The mail server took the test mail' : 'The test mail was not sent';
  return (
    <Notice tone={transport === 'smtp' ? 'success' : 'info'} title={title} className="space-y-1">
      <p className="font-mono text-xs wrap-anywhere">{reply}</p>
    </Notice>
  );
}
