import type { Actor } from '@muster/service-kit/audit';
import type { Runtime } from '../../runtime.ts';

interface Consent {
  personId: string;
  clientId: string;
  scopes: string[];
}

export async function hasConsented({ db }: Runtime, consent: Consent): Promise<boolean> {
  const where = { ...consent, scopes: { hasEvery: consent.scopes } };
  return (await db.prisma.consent.count({ where })) > 0;
}

export function recordConsent(
  { db, clock, auditLog }: Runtime,
  actor: Actor,
  consent: Consent,
): Promise<void> {
  const { personId, clientId, scopes } = consent;
  return db.transaction(async (tx) => {
    await tx.execute(
      `INSERT INTO consents (person_id, client_id, scopes, granted_at) VALUES ($1, $2, $3, $4)
       ON CONFLICT (person_id, client_id) DO UPDATE
       SET granted_at = $4, scopes = ARRAY(SELECT DISTINCT unnest(consents.scopes || excluded.scopes))`,
      [personId, clientId, scopes, clock.now()],
    );
    await auditLog.record(tx, actor, 'consent.given', personId, { clientId, scopes });
  });
}
