import type { Attendance, Item, Page } from '@muster/api-client';
import type { Words } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  CopyValue,
  DataTable,
  DownloadLink,
  EmptyState,
  FilterBar,
  PageHeader,
  useFormat,
} from '../../components/index.ts';
import { Recipients, type Recipient } from '../../features/evidence/recipients.tsx';
import { Verification } from '../../features/evidence/verification.tsx';
import type { Format } from '../../format/format.ts';
import { formAction, listQuery, type RouteArgs } from '../../server/index.server.ts';

type Seal = Item<Attendance, '/seals'>;

export async function loader({
  request,
  context: { attendance },
}: RouteArgs): Promise<{ seals: Page<Attendance, '/seals'>; recipients: Recipient[] }> {
  const [seals, recipients] = await Promise.all([
    attendance.list('/seals', { query: listQuery(request, 'search') }),
    attendance.all('/seal-recipients'),
  ]);
  return { seals, recipients };
}

export const action = formAction(({ attendance }) => ({
  async add({ text, checked }) {
    const body = { email: text('email'), daily: checked('daily') };
    const { email } = await attendance.post('/seal-recipients', { body });
    return { message: msg`Seals go to ${email}.` };
  },
  async remove({ text }) {
    await attendance.delete('/seal-recipients/{id}', { params: { id: text('id') } });
    return { message: msg`The address was removed.` };
  },
}));

/** A subject is a day, `site/month` or a month. */
function purposeOf({ kind, subject }: Seal, format: Format): Words {
  if (kind === 'daily') return format.date(subject);
  const month = format.month(subject.slice(-7));
  return kind === 'period'
    ? msg`${month}, locked at ${{ site: subject.slice(0, -8) }}`
    : msg`Deletion of records before ${month}`;
}

export default function Evidence(): ReactElement {
  const { t, say } = useLingui();
  const { seals, recipients } = useLoaderData<typeof loader>();
  const format = useFormat();
  return (
    <>
      <PageHeader
        title={t`Evidence`}
        description={t`Punches, rules, decisions and the audit log form chains of keyed hashes. The chains are sealed every day, and when a month is locked.`}
        actions={<DownloadLink to="/evidence/key">{t`Public key`}</DownloadLink>}
      />
      <Verification />
      <Recipients recipients={recipients} />
      <h2 className="pt-2 text-lg font-semibold tracking-tight">{t`Seals`}</h2>
      <FilterBar search={t`Site key, hash or 2026-03`} />
      <DataTable
        label={t`Seals`}
        {...seals}
        empty={
          <EmptyState title={t`No seals yet`}>{t`The first is made within minutes.`}</EmptyState>
        }
        columns={[
          {
            header: t`Seal`,
            cell: ({ number }) => t`No.\u00a0${{ number: format.number(number) }}`,
          },
          {
            header: t({ message: 'For', context: 'seal' }),
            cell: (seal) => say(purposeOf(seal, format)),
          },
          {
            header: t({ message: 'Made', context: 'seal' }),
            cell: ({ at }) => at && format.dateTime(at),
          },
          {
            header: t`Hash`,
            cell: ({ number, hash }) => (
              <div className="text-left break-all">
                <CopyValue label={t`Hash of seal ${number}`} value={hash} />
              </div>
            ),
          },
          {
            header: t`Signed copy`,
            kind: 'actions',
            cell: ({ number }) => (
              <DownloadLink
                size="small"
                to={`/evidence/seals/${number}`}
                aria-label={t`Signed seal ${number}`}
              >
                {t({ message: 'Signed', context: 'seal' })}
              </DownloadLink>
            ),
          },
        ]}
      />
    </>
  );
}
