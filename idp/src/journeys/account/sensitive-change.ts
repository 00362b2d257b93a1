import type { Assurance } from '@muster/token-guard';
import { z } from 'zod';
import type { Person } from '../../directory/person.ts';
import type { Core } from '../../core.ts';
import { lockAccounts } from '../../methods/factors/code-locks.ts';
import type { Methods } from '../../methods/factors/methods.ts';
import { passwordField } from '../../methods/password/rules.ts';
import { noSession } from '../../access/callers/access.ts';
import { requireAssurance } from '../../access/callers/caller.ts';
import type { Caller } from '../../access/callers/caller.ts';
import type { Tx } from '../../runtime.ts';

export const withPassword = z.object({ currentPassword: passwordField });

/** The gate before a change of email, password or factors: the password again, and a proof. */
export async function allowChange(
  { clock, passwords, factors }: Core,
  caller: Caller,
  password: string,
  proofFor: (person: Person, methods: Methods) => Assurance,
): Promise<void> {
  const { person } = caller;
  const proof = proofFor(person, (await factors.stateOf(person.id)).methods);
  await passwords.confirm(caller, password);
  requireAssurance(caller, proof, clock.now());
}

/**
 * A transaction that has the caller's account to itself. It refuses a session that has ended since
 * the request began, so that a request in flight cannot undo a reset.
 */
export function changeAccount<Result>(
  { db, sessions }: Core,
  caller: Caller,
  work: (tx: Tx, person: Person) => Promise<Result>,
): Promise<Result> {
  return db.transaction(async (tx) => {
    const [person] = await lockAccounts(tx, [caller.person.id]);
    if (!person || !(await sessions.byId(tx, caller.session.id))) throw noSession();
    return work(tx, person);
  });
}
