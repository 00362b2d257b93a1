import { plural, useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { Card, Form, Notice, SubmitButton, useForm, useFormat } from '../../components/index.ts';
import {
  STATES,
  totalOf,
  type MailStatus,
  type MailTest,
  type Sender,
  type SenderStatus,
} from './mail.ts';
import { Problem } from './problem.tsx';
import { TestMailButton, TestResult } from './test-mail.tsx';

function Problems({ statuses }: { statuses: MailStatus[] }): ReactElement[] {
  const { t } = useLingui();
  const format = useFormat();
  // Both services usually meet the same fault.
  const problems = new Map(statuses.toReversed().map(({ problem }) => [problem?.fault, problem]));
  return [...problems.values()].flatMap((problem) => {
    if (!problem) return [];
    const time = format.dateTime(problem.since);
    const title = problem.holdsAll
      ? t`Mail is held up, since ${time}`
      : t`Some mail has not left, since ${time}`;
    return (
      <Notice key={problem.fault} tone="warning" title={title} className="space-y-1">
        <Problem {...problem} />
      </Notice>
    );
  });
}

function FailedMail({ statuses }: { statuses: SenderStatus[] }): ReactElement | null {
  const { t, say } = useLingui();
  const failed = statuses.flatMap((status) => status.failed);
  if (failed.length === 0) return null;
  return (
    <ul aria-label={t`Newest failed mail`} className="divide-y text-sm">
      {failed.map(({ id, recipient, subject, state }) => (
        <li key={id} className="py-2 wrap-anywhere">
          <p className="font-medium">{recipient}</p>
          <p className="text-muted">
            {subject} ({say(STATES[state])})
          </p>
        </li>
      ))}
    </ul>
  );
}

/** How mail is doing. A test mail goes out through `sender`. */
export function MailCard({
  title,
  statuses,
  sender,
  children,
}: {
  title: string;
  statuses: SenderStatus[];
  sender: Sender;
  /** Further buttons. */
  children?: ReactNode;
}): ReactElement | null {
  const { t } = useLingui();
  const test = useForm<MailTest>();
  const own = statuses.find((status) => status.sender === sender);
  if (!own) return null;
  const { transport, destination } = own;
  const total = (figure: Parameters<typeof totalOf>[1]): number => totalOf(statuses, figure);
  const sent = total('sentInLastDay');
  const [waiting, stuck, dropped] = [total('waiting'), total('stuck'), total('dropped')];
  const figures = [
    waiting > 0 && t`${plural(waiting, { one: '# waiting', other: '# waiting' })}`,
    stuck > 0 && t`${plural(stuck, { one: '# stuck', other: '# stuck' })}`,
    dropped > 0 && t`${plural(dropped, { one: '# dropped', other: '# dropped' })}`,
  ].filter(Boolean);
  const pace = waiting > 0 && statuses.some(({ perMinute }) => perMinute);
  const canRetry = stuck + dropped > 0;

  return (
    <Card
      title={title}
      description={
        <span className="wrap-anywhere">
          {transport === 'smtp'
            ? t`${plural(sent, { one: `${destination} took # mail in the last 24 hours.`, other: `${destination} took # mails in the last 24 hours.` })}`
            : t`No mail server is set, so mail is not sent, but written to ${destination}. Set SMTP_URL to send it.`}
        </span>
      }
    >
      <p>
        {figures.length > 0 ? `${figures.join(', ')}.` : t`No mail is waiting.`}{' '}
        {pace && t`Mail is paced to the server’s limits, and codes go first.`}
      </p>
      <Problems statuses={statuses} />
      <FailedMail statuses={statuses} />
      {test.data && <TestResult {...test.data} transport={transport} />}
      <div className="flex flex-wrap gap-2 *:max-sm:w-full">
        {canRetry && (
          <Form action="/mail" intent="retry-all" className="space-y-2">
            <SubmitButton className="max-sm:w-full">{t`Send all again`}</SubmitButton>
          </Form>
        )}
        <TestMailButton sender={sender} state={test} />
        {children}
      </div>
    </Card>
  );
}
