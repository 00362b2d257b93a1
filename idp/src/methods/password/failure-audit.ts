import { networkOf, type Client } from '@muster/service-kit/http';
import { createAllowance } from '@muster/service-kit/limits';
import { HOUR } from '@muster/service-kit/time';
import type { Runtime } from '../../runtime.ts';

/**
 * Records a failed sign-in, but never the identifier: people type their password into that field.
 * An account's back-off bounds its rows. Names that nobody has are endless, so theirs are limited here.
 */
export function createFailureAudit(
  runtime: Runtime,
): (client: Client, accountId?: string) => Promise<void> {
  const { db, clock, auditLog } = runtime;
  const unknownNames = createAllowance(clock, { each: 100, overall: 1000, periodMs: HOUR });
  return async (client, accountId) => {
    if (!accountId && unknownNames.take(networkOf(client.address)) > 0) return;
    await auditLog.record(db, { type: 'anonymous', ...client }, 'sign_in.failed', accountId);
  };
}
