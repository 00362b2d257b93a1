import type { Attendance, Item, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  CopyValue,
  DataTable,
  EmptyState,
  FilterBar,
  PageHeader,
  useFormat,
} from '../../components/index.ts';
import { Verification } from '../../features/evidence/verification.tsx';
import type { Format } from '../../format/format.ts';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

type Seal = Item<Attendance, '/seals'>;

export function loader({ request, context }: RouteArgs): Promise<Page<Attendance, '/seals'>> {
  return context.attendance.list('/seals', { query: listQuery(request, 'search') });
}

/** A subject is a day, `site/month` or a month. */
function purposeOf({ kind, subject }: Seal, format: Format): string {
  if (kind === 'daily') return format.date(subject);
  const month = format.month(subject.slice(-7));
  return kind === 'period'
    ? `${month}, locked at ${subject.slice(0, -8)}`
    : `Deletion of records before ${month}`;
}

export default function Evidence(): ReactElement {
  const format = useFormat();
  return (
    <>
      <PageHeader
        title="Evidence"
        description="Each person’s punches, corrections and leave form a chain of keyed hashes. The chains are sealed every day, and when a month is locked."
      />
      <Verification />
      <h2 className="pt-2 text-lg font-semibold tracking-tight">Seals</h2>
      <FilterBar search="Site key, hash or 2026-03" />
      <DataTable
        label="Seals"
        {...useLoaderData<typeof loader>()}
        empty={<EmptyState title="No seals yet">The first is made within minutes.</EmptyState>}
        columns={[
          { header: 'Seal', cell: ({ number }) => `No.\u00a0${format.number(number)}` },
          { header: 'For', cell: (seal) => purposeOf(seal, format) },
          { header: 'Made', cell: ({ at }) => at && format.dateTime(at) },
          {
            header: 'Hash',
            cell: ({ number, hash }) => (
              <div className="text-left break-all">
                <CopyValue label={`the hash of seal ${number}`} value={hash} />
              </div>
            ),
          },
        ]}
      />
    </>
  );
}
