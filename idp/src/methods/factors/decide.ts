import { audit } from '@muster/service-kit/audit';
import type { Actor, AuditEntry } from '@muster/service-kit/audit';
import { merged, together } from '@muster/service-kit/database';
import { ApiError, describeWait, tooManyRequests } from '@muster/service-kit/http';
import { after, MINUTE } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import type { Person } from '../../directory/person.ts';
import type { Notify } from '../../base/mail/notices.ts';
import type { Runtime, Tx } from '../../runtime.ts';
import { BASIC_CHALLENGE } from '../../access/callers/basic-credentials.ts';
import type { Proof } from '../../access/sessions/proof.ts';
import type { Authenticator } from './authenticators.ts';
import { clearCodeLocks, writeCodeLock } from './code-locks.ts';
import type { CodeLock, Counter } from './code-locks.ts';
import { addFailure, lockedUntil } from './lock.ts';
import type { Failures } from './lock.ts';
import type { MailedCodes } from './mailed-codes.ts';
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

export interface Case extends Attempt {
  /** Set where the code has a recovery code's format. */
  recoveryHash: string | undefined;
  onAccept(tx: Tx, proof: Proof): Promise<void>;
}

/** A refusal is given and not thrown, because a wrong code's count must commit. */
export type Outcome = Proof | ApiError;

/** Call it under the person's code lock. @throws when what it has written must be undone. */
export type Decide = (
  tx: Tx,
  attempt: Case,
  lock: CodeLock,
  enrolled: Authenticator[],
) => Promise<Outcome>;

export interface DeciderParts extends Runtime {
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

const codeWrong = (detail: string): ApiError =>
  new ApiError(401, 'code_wrong', detail, { headers: BASIC_CHALLENGE });

const record = merged(async (tx, entries: AuditEntry[]) => {
  await audit(tx, entries);
  return entries;
});

export function refusalWhileLocked(failures: Failures, now: Date): ApiError | undefined {
  const until = lockedUntil(failures, now);
  return until && tooManyRequests('codes_locked', 'Too many wrong codes.', +until - +now);
}

export function createDecider({ clock, mailedCodes, notify, sendMail }: DeciderParts): Decide {
  async function judge(tx: Tx, attempt: Case, enrolled: Authenticator[]): Promise<Verdict> {
    const { person, sessionId, recoveryHash } = attempt;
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
    tx: Tx,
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
    return codeWrong(`That code is not right. ${next}`);
  }

  return async (tx, attempt, lock, enrolled) => {
    const { person, actor, onAccept } = attempt;
    const counter = attempt.recoveryHash ? 'recovery' : 'codes';
    const locked = refusalWhileLocked(lock[counter], clock.now());
    if (locked) return locked;
    const verdict = await judge(tx, attempt, enrolled);
    const { method, spending, clearsCount } = verdict;
    if (spending === 'used') return codeUsed(method);
    if (!spending) return countFailure(tx, attempt, lock, counter);

    const proof = { acr: method === 'email' ? ACR.email : ACR.otp, at: clock.now() };
    const hasCount = lock.codes.count + lock.recovery.count > 0;
    const [stored] = await together([
      verdict.store?.(tx) ?? true,
      clearsCount && hasCount && clearCodeLocks(tx, [person.id]),
      record(tx, {
        at: proof.at,
        action: 'code.accepted',
        actor: { ...actor, acr: proof.acr },
        targetId: person.id,
        detail: { method },
      }),
      onAccept(tx, proof),
    ]);
    if (!stored) throw codeWrong('That authenticator has just been removed from your account.');
    if (method === 'recovery') {
      const paragraphs = [`One of your recovery codes was used, from ${actor.address}.`];
      await notify(tx, { to: person.email, subject: 'A recovery code was used', paragraphs });
    }
    return proof;
  };
}
