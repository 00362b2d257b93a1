import type { Identity, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Badge,
  DataTable,
  EmptyState,
  Filter,
  FilterBar,
  Form,
  FormDialog,
  PageHeader,
  SubmitButton,
  Tabs,
  useFormat,
} from '../../components/index.ts';
import { MailCard } from '../../features/mail/mail-card.tsx';
import {
  inEachSender,
  loadMailStatuses,
  mailApi,
  senderIn,
} from '../../features/mail/mail.server.ts';
import { SENDERS, totalOf } from '../../features/mail/mail.ts';
import type { MailMessage, Sender, SenderStatus } from '../../features/mail/mail.ts';
import { Problem } from '../../features/mail/problem.tsx';
import { formatFor } from '../../format/hydration.ts';
import { formAction, listQuery, type Fields, type RouteArgs } from '../../server/index.server.ts';

const STATES = { waiting: 'Waiting', stuck: 'Stuck', dropped: 'Dropped' };
const TONES = { waiting: 'neutral', stuck: 'warning', dropped: 'error' } as const;

export async function loader({ request, context }: RouteArgs): Promise<{
  sender: Sender;
  statuses: SenderStatus[];
  page: Page<Identity, '/mail/messages'>;
}> {
  const sender = senderIn(new URL(request.url).searchParams.get('of'));
  const query = listQuery(request, 'search', 'state');
  const page = await mailApi(context, sender).list('/mail/messages', { query });
  return { sender, page, statuses: await loadMailStatuses(context) };
}

export const action = formAction((context, { request }) => {
  const apiOf = (fields: Fields) => mailApi(context, senderIn(fields.text('sender')));
  const paramsIn = (fields: Fields) => ({ params: { id: fields.text('id') } });
  const sum = (tallies: { mails: number }[]): number =>
    tallies.reduce((all, { mails }) => all + mails, 0);
  const inWords = (mails: number): string =>
    formatFor({ request, context }).count(mails, 'mail', 'mails');
  return {
    test: async (fields) => ({
      data: await apiOf(fields).post('/mail/test', { body: { to: fields.text('to') } }),
    }),
    async retry(fields) {
      await apiOf(fields).post('/mail/messages/{id}/retry', paramsIn(fields));
      return { message: 'Queued the mail again.' };
    },
    async 'retry-all'() {
      const mails = sum(
        await inEachSender((sender) => mailApi(context, sender).post('/mail/retry')),
      );
      if (mails > 0) return { message: `Queued ${inWords(mails)} again.` };
      return {
        message: 'Nothing was queued: no failed mail is left whose code or link still works.',
      };
    },
    async discard(fields) {
      await apiOf(fields).delete('/mail/messages/{id}', paramsIn(fields));
      return { message: 'Discarded the mail.' };
    },
    async 'discard-dropped'() {
      const tallies = await inEachSender((sender) =>
        mailApi(context, sender).delete('/mail/dropped'),
      );
      return { message: `Discarded ${inWords(sum(tallies))}.` };
    },
  };
});

function Actions({ sender, ...mail }: MailMessage & { sender: Sender }): ReactElement {
  const { id, recipient, subject, canSendAgain } = mail;
  return (
    <>
      {canSendAgain && (
        <Form intent="retry" values={{ id, sender }} className="space-y-2">
          <SubmitButton variant="secondary" size="small" aria-label={`Send again to ${recipient}`}>
            Send again
          </SubmitButton>
        </Form>
      )}
      <FormDialog
        intent="discard"
        values={{ id, sender }}
        variant="danger"
        size="small"
        label="Discard"
        fullLabel={`Discard the mail to ${recipient}`}
        title="Discard this mail?"
        description={`${recipient} will not get “${subject}”.`}
      />
    </>
  );
}

export default function Mail(): ReactElement {
  const { sender, statuses, page } = useLoaderData<typeof loader>();
  const format = useFormat();
  const dropped = totalOf(statuses, 'dropped');
  const tabs = statuses.map((status) => ({
    to: `?of=${status.sender}`,
    label: `${SENDERS[status.sender]} (${format.number(status.waiting + status.stuck + status.dropped)})`,
  }));
  return (
    <>
      <PageHeader
        title="Mail"
        description="What has not left. Stuck mail is tried again for three days. Dropped mail is listed for two weeks."
      />
      <MailCard title="Delivery" statuses={statuses} sender={sender}>
        {dropped > 0 && (
          <FormDialog
            intent="discard-dropped"
            variant="danger"
            label="Discard dropped mail"
            title="Discard all dropped mail?"
            description={`${format.count(dropped, 'mail', 'mails')} will leave this list, and cannot be sent again.`}
          />
        )}
      </MailCard>
      {tabs.length > 1 && <Tabs label="Mail about" tabs={tabs} />}
      <FilterBar search="Recipient or subject">
        <Filter name="state" label="State" options={{ '': 'Any', ...STATES }} />
      </FilterBar>
      <DataTable
        label="Mail that has not left"
        {...page}
        columns={[
          {
            header: 'Mail',
            cell: ({ recipient, subject }) => (
              <div className="wrap-anywhere md:min-w-48">
                <p>{recipient}</p>
                <p className="text-sm font-normal text-muted">{subject}</p>
              </div>
            ),
          },
          {
            header: 'Queued',
            cell: ({ queuedAt }) => (
              <span className="whitespace-nowrap">{format.dateTime(queuedAt)}</span>
            ),
          },
          {
            header: 'State',
            cell: ({ state }) => <Badge tone={TONES[state]}>{STATES[state]}</Badge>,
          },
          {
            header: 'Why',
            cell: ({ problem }) =>
              problem && (
                <div className="text-left">
                  <Problem {...problem} />
                </div>
              ),
          },
          {
            header: 'Actions',
            kind: 'actions',
            cell: (mail) => mail.problem && <Actions {...mail} sender={sender} />,
          },
        ]}
        empty={
          <EmptyState title="No mail is waiting here">
            If someone misses a mail, send a test mail to their address.
          </EmptyState>
        }
      />
    </>
  );
}
