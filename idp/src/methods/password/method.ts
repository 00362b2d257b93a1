import { msg } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import { pipelined } from '@muster/service-kit/database';
import { refuseField, type ApiRequest } from '@muster/service-kit/http';
import { ACR } from '@muster/token-guard';
import { lockForSignIn } from '../../access/sessions/sign-in-lock.ts';
import { typed } from '../../base/pages/page.ts';
import { identifierKey, identifiersOf, resolveIdentifier } from '../../directory/identifiers.ts';
import type { Accept, FormVerifier, Method, MethodParts } from '../method.ts';
import { createFailureAudit } from './failure-audit.ts';
import { createGuessLimiter, type Guess } from './guessing.ts';
import { hashesWaiting, hashPassword, needsRehash, verifyPassword } from './hashing.ts';
import { openKnownDevices } from './known-devices.ts';
import { openLookUp } from './look-up.ts';
import { reasonFor, refuseSignIn } from './refusal.ts';
import { passwordHashOf, setPasswordHashes } from './store.ts';
import { passwordViews } from './views.tsx';

export interface PasswordMethod extends Method<{ hash: string }> {
  /** @throws ApiError 429 while attempts on this identifier must wait. */
  checkRate(request: ApiRequest, identifier: string): Promise<void>;
  /** Checks a known person's password, and counts failures under `key`. @throws ApiError 403 or 429. */
  confirm(key: string, personId: string, actor: Actor, password: string): Promise<void>;
}

const traits = { name: 'password', acr: ACR.password, amr: ['pwd'], primary: true };

const CURRENT = 'id = $1 AND password_hash = $2 AND active';

/** While an import holds the row, the old hash stays until the next sign-in. */
const REHASH = `UPDATE people SET password_hash = $3
  WHERE id = (SELECT id FROM people WHERE ${CURRENT} FOR NO KEY UPDATE SKIP LOCKED)`;

const nameKey = (identifier: string): string => `name ${identifierKey(identifier)}`;

export async function openPassword(parts: MethodParts): Promise<PasswordMethod> {
  const { db, auditLog, metrics } = parts;
  const limiter = createGuessLimiter(parts);
  const auditFailure = createFailureAudit(parts);
  const devices = await openKnownDevices(parts);
  const lookUp = await openLookUp(parts);
  metrics.gauge('hashing_queue', 'Passwords that wait to be hashed.', hashesWaiting);

  // So that `checkRate` and `verify` share what they have read.
  const guesses = new WeakMap<ApiRequest, Guess>();
  function guessOf(request: ApiRequest, identifier: string): Guess {
    const device = devices.recognise(request, identifier);
    const source = device ? { device } : { address: request.client.address };
    const guess = guesses.get(request) ?? limiter.guess({ key: nameKey(identifier), ...source });
    guesses.set(request, guess);
    return guess;
  }

  /** For a password that matched this hash. */
  async function acceptIfCurrent<Result>(
    { id, hash, password }: { id: string; hash: string; password: string },
    accept: Accept<Result>,
  ): Promise<{ result: Result } | undefined> {
    const rehashed = needsRehash(hash) ? await hashPassword(password) : undefined;
    const accepted = await db.transaction(async (tx) => {
      // The password may have changed while it was being checked.
      const [, isCurrent] = await pipelined([
        lockForSignIn(tx, id),
        tx.execute(`SELECT FROM people WHERE ${CURRENT}`, [id, hash]),
      ]);
      if (!isCurrent) return undefined;
      if (rehashed) await tx.execute(REHASH, [id, hash, rehashed]);
      return { result: await accept(tx, id, traits) };
    });
    if (accepted || !rehashed) return accepted;
    // A parallel sign-in, such as a double click, may have been first to replace the hash.
    const latest = await passwordHashOf(db, id);
    if (!latest || latest === hash || !(await verifyPassword(latest, password))) return undefined;
    return acceptIfCurrent({ id, hash: latest, password }, accept);
  }

  const verifier: FormVerifier = {
    isAnsweredBy: (answer) => answer.has('password'),
    // For a wrong password, the refusal is the same whether or not the account exists.
    async verify({ answer, request }, accept) {
      const identifier = await resolveIdentifier(db, typed(answer, 'identifier'));
      const password = typed(answer, 'password');
      let accountId: string | undefined;
      const proven = await guessOf(request, identifier).judge(async () => {
        const { account, hash } = await lookUp(identifier);
        accountId = account?.id;
        const right = (await verifyPassword(hash, password)) && hash && account;
        return right ? { ...account, hash, password } : undefined;
      });
      const accepted = proven?.active && (await acceptIfCurrent(proven, accept));
      if (accepted) return accepted.result;
      await auditFailure(request.client, accountId);
      if (proven && !proven.active) throw refuseSignIn('deactivated');
      throw refuseSignIn(await reasonFor(parts, identifier, password));
    },
  };

  return {
    ...traits,
    kind: 'basic',
    label: msg`Use my password`,
    verifier,
    views: passwordViews,
    enrolled: () => 'p.password_hash IS NOT NULL',
    enrol: setPasswordHashes,
    async remove(tx, ids) {
      await tx.prisma.person.updateMany({
        where: { id: { in: ids } },
        data: { passwordHash: null },
      });
    },
    checkRate: async (request, text) => guessOf(request, await resolveIdentifier(db, text)).check(),
    async confirm(key, id, actor, password) {
      const right = await limiter.guess({ key }).judge(async () => {
        return (await verifyPassword(await passwordHashOf(db, id), password)) || undefined;
      });
      if (right) return;
      await auditLog.record(db, actor, 'password.refused', id);
      const detail = msg`That is not your current password.`;
      throw refuseField('/currentPassword', 'password_wrong', detail, 403);
    },
    async clearFailures(person) {
      for (const key of identifiersOf(person)) await limiter.clearFailures(nameKey(key));
    },
    cookiesFor: (request, person) => [devices.remember(request, person)],
    auditWords: {
      'password.changed': [msg`Changed a password`, msg`Password changed`],
      'password.refused': [msg`Gave a wrong password`, msg`Wrong password`],
      'password.reset': [
        msg({ message: 'Reset a password', context: 'audit action' }),
        msg`Password reset`,
      ],
      'password.set': [msg`Chose a password`, msg`Password set`],
    },
  };
}
