// oidc-provider looks for a value and then stores it, which parallel requests outrun. Here the
// insert alone decides, so it is also what refuses.
import { after, SECOND } from '@muster/service-kit/time';
import { errors, Provider, type Adapter } from 'oidc-provider';
import { spendValue } from '../../access/sessions/spent-values.ts';
import type { Core } from '../../core.ts';

export const CLOCK_TOLERANCE_SECONDS = 15;
/** A client chooses its assertion's `exp`, and a date holds only so much. */
const LATEST_EXPIRY = 2 ** 33;

function spend({ db }: Core, name: unknown[], exp: number): Promise<boolean> {
  const expiresAt = after(new Date(0), Math.min(exp, LATEST_EXPIRY) * SECOND);
  return spendValue(db, JSON.stringify(['oidc', ...name]), expiresAt);
}

/** Runs before the adapter, which could not tell a replayed assertion from a replayed proof. */
export async function spendAssertion(core: Core, claims: Record<string, unknown>): Promise<void> {
  const exp = Math.ceil(Number(claims.exp) + CLOCK_TOLERANCE_SECONDS);
  if (await spend(core, [claims.iss, claims.jti], exp)) return;
  throw new errors.InvalidClientAuth('client assertion tokens must only be used once');
}

export function replayAdapter(core: Core): Partial<Adapter> {
  return {
    async upsert(id, { exp }) {
      if (await spend(core, [id], Number(exp))) return;
      const Refusal =
        Provider.ctx?.oidc.route === 'token' ? errors.InvalidGrant : errors.InvalidRequest;
      throw new Refusal('DPoP proof JWT Replay detected');
    },
  };
}
