import type { Identity, Page } from '@muster/api-client';
import { msg, plural, Trans, useLingui } from '@muster/i18n/macro';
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
import { SENDERS, STATES, totalOf } from '../../features/mail/mail.ts';
import type { MailMessage, Sender, SenderStatus } from '../../features/mail/mail.ts';
import { Problem } from '../../features/mail/problem.tsx';
import { formAction, listQuery, type Fields, type RouteArgs } from '../../server/index.server.ts';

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

export const action = formAction((context) => {
  const apiOf = (fields: Fields) => mailApi(context, senderIn(fields.text('sender')));
  const paramsIn = (fields: Fields) => ({ params: { id: fields.text('id') } });
  const sum = (tallies: { mails: number }[]): number =>
    tallies.reduce((all, { mails }) => all + mails, 0);
  return {
    test: async (fields) => ({
      data: await apiOf(fields).post('/mail/test', { body: { to: fields.text('to') } }),
    }),
    async retry(fields) {
      await apiOf(fields).post('/mail/messages/{id}/retry', paramsIn(fields));
      return { message: msg`Queued the mail again.` };
    },
    async 'retry-all'() {
      const mails = sum(
        await inEachSender((sender) => mailApi(context, sender).post('/mail/retry')),
      );
      if (mails > 0)
        return {
          message: msg`${plural(mails, { one: 'Queued # mail again.', other: 'Queued # mails again.' })}`,
        };
      return {
        message: msg`Nothing was queued: no failed mail is left whose code or link still works.`,
      };
    },
    async discard(fields) {
      await apiOf(fields).delete('/mail/messages/{id}', paramsIn(fields));
      return { message: msg`Discarded the mail.` };
    },
    async 'discard-dropped'() {
      const tallies = await inEachSender((sender) =>
        mailApi(context, sender).delete('/mail/dropped'),
      );
      const mails = sum(tallies);
      return {
        message: msg`${plural(mails, { one: 'Discarded # mail.', other: 'Discarded # mails.' })}`,
      };
    },
  };
});

function Actions({ sender, ...mail }: MailMessage & { sender: Sender }): ReactElement {
  const { t } = useLingui();
  const { id, recipient, subject, canSendAgain } = mail;
  return (
    <>
      {canSendAgain && (
        <Form intent="retry" values={{ id, sender }} className="space-y-2">
          <SubmitButton
            variant="secondary"
            size="small"
            aria-label={t`Send again to ${recipient}`}
          >{t`Send again`}</SubmitButton>
        </Form>
      )}
      <FormDialog
        intent="discard"
        values={{ id, sender }}
        variant="danger"
        size="small"
        label={t`Discard`}
        fullLabel={t`Discard the mail to ${recipient}`}
        title={t`Discard this mail?`}
        description={t`${recipient} will not get “${subject}”.`}
      />
    </>
  );
}

export default function Mail(): ReactElement {
  const { t, say } = useLingui();
  const { sender, statuses, page } = useLoaderData<typeof loader>();
  const format = useFormat();
  const dropped = totalOf(statuses, 'dropped');
  const states = Object.entries(STATES).map(([value, label]) => ({ value, label: say(label) }));
  const tabs = statuses.map((status) => ({
    to: `?of=${status.sender}`,
    label: `${say(SENDERS[status.sender])} (${format.number(status.waiting + status.stuck + status.dropped)})`,
  }));
  return (
    <>
      <PageHeader
        title={t`Mail`}
        description={t`What has not left. Stuck mail is tried again for three days. Dropped mail is listed for two weeks.`}
      />
      <MailCard title={t`Delivery`} statuses={statuses} sender={sender}>
        {dropped > 0 && (
          <FormDialog
            intent="discard-dropped"
            variant="danger"
            label={t`Discard dropped mail`}
            title={t`Discard all dropped mail?`}
            description={t`${plural(dropped, { one: '# mail will leave this list, and cannot be sent again.', other: '# mails will leave this list, and cannot be sent again.' })}`}
          />
        )}
      </MailCard>
      {tabs.length > 1 && <Tabs label={t`Mail about`} tabs={tabs} />}
      <FilterBar search={t`Recipient or subject`}>
        <Filter name="state" label={t`State`} options={[{ value: '', label: t`Any` }, ...states]} />
      </FilterBar>
      <DataTable
        label={t`Mail that has not left`}
        {...page}
        columns={[
          {
            header: t`Mail`,
            cell: ({ recipient, subject }) => (
              <div className="wrap-anywhere md:min-w-48">
                <p>{recipient}</p>
                <p className="text-sm font-normal text-muted">{subject}</p>
              </div>
            ),
          },
          {
            header: t`Queued`,
            cell: ({ queuedAt }) => (
              <span className="whitespace-nowrap">{format.dateTime(queuedAt)}</span>
            ),
          },
          {
            header: t`State`,
            cell: ({ state }) => <Badge tone={TONES[state]}>{say(STATES[state])}</Badge>,
          },
          {
            header: t`Why`,
            cell: ({ problem }) =>
              problem && (
                <div className="text-left">
                  <Problem {...problem} />
                </div>
              ),
          },
          {
            header: t`Actions`,
            kind: 'actions',
            cell: (mail) => mail.problem && <Actions {...mail} sender={sender} />,
          },
        ]}
        empty={
          <EmptyState title={t`No mail is waiting here`}>
            <Trans>If someone misses a mail, send a test mail to their address.</Trans>
          </EmptyState>
        }
      />
    </>
  );
}
