import { audit } from '@muster/service-kit/audit';
import type { Actor } from '@muster/service-kit/audit';
import { together } from '@muster/service-kit/database';
import type { Sql } from '@muster/service-kit/database';
import { ApiError, describeWait, tooManyRequests } from '@muster/service-kit/http';
import { after, MINUTE } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import type { Person } from '../accounts/person.ts';
import type { Notify } from '../mail/notices.ts';
import type { Runtime } from '../runtime.ts';
import { BASIC_CHALLENGE } from '../sessions/basic-credentials.ts';
import type { Proof } from '../sessions/proof.ts';
import type { Authenticator, Authenticators } from './authenticators.ts';
import { clearCodeLocks, holdCodeLock, readCodeLock, writeCodeLock } from './code-locks.ts';
import type { CodeLock, Counter } from './code-locks.ts';
import { addFailure, lockedUntil } from './lock.ts';
import type { MailedCodes } from './mailed-codes.ts';
import { asRecoveryCode, hashLikeSet } from './recovery-codes.ts';
import { matchTotp, spendMailedCode, spendRecoveryCode } from './spend-code.ts';
import type { TotpMatch } from './spend-code.ts';

const ALERT_PAUSE = 15 * MINUTE;

export interface Attempt {
  person: Person;
  code: string;
  actor: Actor;
  /** The session whose mailed codes count. Without one, none do. */
  sessionId?: string;
}

/**
 * The one judge of authenticator, mailed and recovery codes. `onAccept` runs in the transaction
 * that spends the code; if it throws, the code stays unspent.
 * @throws ApiError 401 `code_wrong`, 410 `code_used` or 429 `codes_locked`.
 */
export type VerifyCode = (
  attempt: Attempt,
  onAccept: (tx: Sql, proof: Proof) => Promise<void>,
) => Promise<Proof>;

interface Parts extends Runtime {
  authenticators: Authenticators;
  mailedCodes: MailedCodes;
  notify: Notify;
}

interface Verdict extends TotpMatch {
  method: 'authenticator' | 'email' | 'recovery';
  clearsCount: boolean;
}

const USED = {
  authenticator: 'This code has been used. Wait for the next code from your authenticator.',
  email: 'This code has been used. Ask for a new one, and wait for the next code by mail.',
  recovery: 'This recovery code has been used. Take the next code on your list.',
};

const codeUsed = (method: Verdict['method']): ApiError =>
  new ApiError(410, 'code_used', USED[method]);

export function createVerifier(parts: Parts): VerifyCode {
  const { db, clock, authenticators, mailedCodes, notify, sendMail } = parts;

  function refuseWhileLocked(lock: CodeLock, counter: Counter): void {
    const now = clock.now();
    const until = lockedUntil(lock[counter], now);
    if (until) throw tooManyRequests('codes_locked', 'Too many wrong codes.', +until - +now);
  }

  /** Argon2id is too slow to run under a lock, and too costly to run for someone locked out. */
  async function hashIfRecovery({ person, code }: Attempt): Promise<string | undefined> {
    const recoveryCode = asRecoveryCode(code);
    if (!recoveryCode) return undefined;
    refuseWhileLocked(await readCodeLock(db, person.id), 'recovery');
    return hashLikeSet(db, person.id, recoveryCode);
  }

  async function judge(
    tx: Sql,
    attempt: Attempt,
    enrolled: Authenticator[],
    recoveryHash?: string,
  ): Promise<Verdict> {
    const { person, sessionId } = attempt;
    const now = clock.now();
    if (recoveryHash) {
      const spending = await spendRecoveryCode(tx, person.id, recoveryHash, now);
      return { method: 'recovery', spending, clearsCount: true };
    }
    const code = attempt.code.replace(/\s/g, '');
    const totp = matchTotp(enrolled, code, now);
    const hash = totp.spending || !sessionId ? undefined : mailedCodes.hashOf(sessionId, code);
    if (!hash) return { method: 'authenticator', ...totp, clearsCount: true };
    // Or else a mailbox would buy endless guesses at the authenticator.
    const clearsCount = enrolled.length === 0;
    return {
      method: 'email',
      spending: await spendMailedCode(tx, person.id, hash, now),
      clearsCount,
    };
  }

  async function countFailure(
    tx: Sql,
    { person, actor }: Attempt,
    lock: CodeLock,
    counter: Counter,
  ): Promise<ApiError> {
    const at = clock.now();
    const failures = addFailure(lock[counter], at);
    const until = lockedUntil(failures, at);
    const alerts = until && (!lock.alertedAt || at >= after(lock.alertedAt, ALERT_PAUSE));
    const alertedAt = alerts ? at : lock.alertedAt;
    await writeCodeLock(tx, person.id, { ...lock, [counter]: failures, alertedAt });
    const action = until ? 'codes.locked' : 'code.refused';
    await audit(tx, { at, action, actor, targetId: person.id, detail: { counter, until } });

    const wait = until && describeWait(+until - +at);
    if (alerts) {
      await sendMail(tx, {
        to: person.email,
        subject: 'Security alert: your codes are locked',
        paragraphs: [
          `Several wrong codes were typed for your account, the last from ${actor.address}. Codes are locked for ${wait}.`,
          'If this was not you, someone may know your password or have your mail. Change the password and tell your admin.',
        ],
      });
    }
    const next = wait ? `Codes are now locked for ${wait}.` : 'Check it and try again.';
    return new ApiError(401, 'code_wrong', `That code is not right. ${next}`, {
      headers: BASIC_CHALLENGE,
    });
  }

  return async (attempt, onAccept) => {
    const { person, actor } = attempt;
    const recoveryHash = await hashIfRecovery(attempt);
    const counter = recoveryHash ? 'recovery' : 'codes';

    // A wrong code is returned and not thrown, because its count must commit.
    const outcome = await db.sqlTransaction(async (tx): Promise<Proof | ApiError> => {
      // They run in this order, so the authenticators are read under the lock.
      const [lock, enrolled] = await together([
        holdCodeLock(tx, person.id),
        authenticators.of(tx, person.id),
      ]);
      refuseWhileLocked(lock, counter);
      const verdict = await judge(tx, attempt, enrolled, recoveryHash);
      const { method, spending, clearsCount } = verdict;
      if (spending === 'used') throw codeUsed(method);
      if (!spending) return countFailure(tx, attempt, lock, counter);

      const proof = { acr: method === 'email' ? ACR.email : ACR.otp, at: clock.now() };
      const hasCount = lock.codes.count + lock.recovery.count > 0;
      const [stored] = await together([
        verdict.store?.(tx) ?? true,
        clearsCount && hasCount && clearCodeLocks(tx, [person.id]),
        audit(tx, {
          at: proof.at,
          action: 'code.accepted',
          actor: { ...actor, acr: proof.acr },
          targetId: person.id,
          detail: { method },
        }),
        onAccept(tx, proof),
      ]);
      if (!stored) throw codeUsed(method);
      if (method === 'recovery') {
        const paragraphs = [`One of your recovery codes was used, from ${actor.address}.`];
        await notify(tx, { to: person.email, subject: 'A recovery code was used', paragraphs });
      }
      return proof;
    });
    if (outcome instanceof ApiError) throw outcome;
    return outcome;
  };
}
