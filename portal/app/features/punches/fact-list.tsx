import type { Attendance, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Badge, Card, DescriptionList, useFormat } from '../../components/index.ts';
import { PUNCH_KINDS } from './interval.ts';
import { methodOf } from './proof.ts';

const KINDS: Partial<Record<Fact['kind'], string>> = {
  ...PUNCH_KINDS,
  correction: 'Correction',
  removal: 'Removal',
  withdrawal: 'Import withdrawn',
};

const PRESENCES = {
  network: 'On the site’s network',
  qr: 'Scanned the site’s code',
  attested: 'Attested',
};

export type Fact = Item<Attendance, '/attendances/{id}/facts'> & { device?: string | undefined };

function FactCard({ fact, timeZone }: { fact: Fact; timeZone: string | undefined }): ReactElement {
  const format = useFormat();
  const { source, acr, amr, authTime, actorName, detail } = fact;
  const when = (at: string | Date): string => format.dateTime(at, timeZone);
  const isWithdrawal = fact.kind === 'withdrawal';
  const origin = {
    self: undefined,
    attested: `Attested by ${actorName}`,
    approval: `Approved by ${actorName}`,
    import: isWithdrawal
      ? `Withdrawn ${actorName ? `by ${actorName}` : 'on the command line'}`
      : `Imported from a file${actorName ? ` by ${actorName}` : ''}, so without proof`,
  };
  const proof =
    (source !== 'import' || isWithdrawal) &&
    acr &&
    authTime &&
    `${methodOf(amr) ?? acr}, given ${when(new Date(authTime * 1000))}`;
  return (
    <Card
      title={KINDS[fact.kind] ?? fact.kind}
      description={when(fact.at)}
      actions={!fact.genuine && <Badge tone="error">Altered in the database</Badge>}
    >
      <DescriptionList
        items={{
          Origin: origin[source],
          Time:
            detail.lengthOnly && 'The file gave only the length, so the break is placed mid-shift',
          'New check-in': detail.inAt && when(detail.inAt),
          'New check-out': detail.outAt && when(detail.outAt),
          [source === 'self' ? 'Remark' : 'Reason']: fact.remarks,
          Request: detail.requestId && (
            <Link to={`/requests/${detail.requestId}`}>See what changed</Link>
          ),
          Recorded: fact.recordedAt !== fact.at && when(fact.recordedAt),
          [source === 'self' ? 'Proof' : `Proof of ${actorName}`]: proof,
          Presence: source === 'self' && (fact.presence ? PRESENCES[fact.presence] : 'Not checked'),
        }}
      />
      {(fact.address ?? fact.sessionId) && (
        <details>
          <summary className="w-fit rounded-xs py-1 text-sm font-medium text-accent">
            Device and session
          </summary>
          <div className="pt-2">
            <DescriptionList
              items={{
                Address: fact.address,
                Device: fact.device && <span title={fact.userAgent ?? ''}>{fact.device}</span>,
                App: fact.clientId === 'muster-portal' ? 'The portal' : fact.clientId,
                Session: fact.sessionId && <code className="text-xs">{fact.sessionId}</code>,
              }}
            />
          </div>
        </details>
      )}
    </Card>
  );
}

/** Everything that was ever recorded about an interval, oldest first. */
export function FactList({
  facts,
  timeZone,
}: {
  facts: Fact[];
  timeZone: string | undefined;
}): ReactElement {
  return (
    <ol aria-label="History" className="space-y-4">
      {facts.map((fact) => (
        <li key={fact.id}>
          <FactCard fact={fact} timeZone={timeZone} />
        </li>
      ))}
    </ol>
  );
}
