import type { ReactElement } from 'react';
import type { MailMessage } from './mail.ts';

/** What the mail server said, and what to do about it. */
export function Problem({ reply, cure }: NonNullable<MailMessage['problem']>): ReactElement {
  return (
    <>
      {reply && <p className="font-mono text-xs wrap-anywhere">{reply}</p>}
      <p className="wrap-anywhere">{cure}</p>
    </>
  );
}
