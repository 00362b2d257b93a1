import type { Policy } from '../../base/policy/policy.ts';
import type { Person } from '../../directory/person.ts';
import { admits, type App } from '../apps/app.ts';
import { hasProof, higherOf, type Proven } from '../sessions/proof.ts';

export type AppRules = Pick<App, 'scopes' | 'minimumAcr' | 'allowedGroupIds'>;

export interface Holding {
  scopes: string[];
  /** A machine has none. */
  session: (Proven & { person: Pick<Person, 'groupIds'> }) | undefined;
}

/** Whether today's rules let an app keep a grant or a token. */
export function mayHold(app: AppRules, policy: Policy, { scopes, session }: Holding): boolean {
  if (!scopes.every((scope) => app.scopes.includes(scope))) return false;
  const level = higherOf(policy.minimumAcr, app.minimumAcr);
  return !session || (admits(app, session.person) && hasProof(session, level));
}
