import type { Attendance, Item, Page } from '@muster/api-client';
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
    return { message: `Seals go to ${email}.` };
  },
  async remove({ text }) {
    await attendance.delete('/seal-recipients/{id}', { params: { id: text('id') } });
    return { message: 'The address was removed.' };
  },
}));

/** A subject is a day, `site/month` or a month. */
function purposeOf({ kind, subject }: Seal, format: Format): string {
  if (kind === 'daily') return format.date(subject);
  const month = format.month(subject.slice(-7));
  return kind === 'period'
    ? `${month}, locked at ${subject.slice(0, -8)}`
    : `Deletion of records before ${month}`;
}

export default function Evidence(): ReactElement {
  const { seals, recipients } = useLoaderData<typeof loader>();
  const format = useFormat();
  return (
    <>
      <PageHeader
        title="Evidence"
        description="Punches, rules, decisions and the audit log form chains of keyed hashes. The chains are sealed every day, and when a month is locked."
        actions={<DownloadLink to="/evidence/key">Public key</DownloadLink>}
      />
      <Verification />
      <Recipients recipients={recipients} />
      <h2 className="pt-2 text-lg font-semibold tracking-tight">Seals</h2>
      <FilterBar search="Site key, hash or 2026-03" />
      <DataTable
        label="Seals"
        {...seals}
        empty={<EmptyState title="No seals yet">The first is made within minutes.</EmptyState>}
        columns={[
          { header: 'Seal', cell: ({ number }) => `No.\u00a0${format.number(number)}` },
          { header: 'For', cell: (seal) => purposeOf(seal, format) },
          { header: 'Made', cell: ({ at }) => at && format.dateTime(at) },
          {
            header: 'Hash',
            cell: ({ number, hash }) => (
              <div className="text-left break-all">
                <CopyValue label={`Hash of seal ${number}`} value={hash} />
              </div>
            ),
          },
          {
            header: 'Signed copy',
            kind: 'actions',
            cell: ({ number }) => (
              <DownloadLink size="small" to={`/evidence/seals/${number}`}>
                Signed<span className="sr-only"> seal {number}</span>
              </DownloadLink>
            ),
          },
        ]}
      />
    </>
  );
}
