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
import { listQuery, type Page, type RouteArgs } from '../../server/index.server.ts';

const SEALED = { daily: 'Day', period: 'Locked month', retention: 'Deletion of records before' };

interface Seal {
  number: number;
  at: string | null;
  kind: keyof typeof SEALED;
  subject: string;
  hash: string;
}

export function loader({ request, context }: RouteArgs): Promise<Page<Seal>> {
  return context.attendance.list('/seals', listQuery(request, 'search'));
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
      <FilterBar search="Date, site or hash" />
      <DataTable
        label="Seals"
        {...useLoaderData<typeof loader>()}
        empty={<EmptyState title="No seals yet">The first is made within minutes.</EmptyState>}
        columns={[
          { header: 'Seal', cell: ({ number }) => `No. ${number}` },
          {
            header: 'For',
            cell: ({ kind, subject }) => `${SEALED[kind]} ${subject}`,
          },
          { header: 'Made', cell: ({ at }) => at && format.dateTime(at) },
          {
            header: 'Hash',
            cell: ({ number, hash }) => (
              <CopyValue label={`the hash of seal ${number}`} value={hash} />
            ),
          },
        ]}
      />
    </>
  );
}
