import { audit } from '@muster/service-kit/audit';
import { ApiError, notFound } from '@muster/service-kit/http';
import { ACR } from '@muster/token-guard';
import { z } from 'zod';
import { line } from '../../../directory/person.ts';
import type { Core } from '../../../core.ts';
import { checkStillAllowed } from '../../../methods/factors/change-proof.ts';
import { codeStateOf, hasFactor } from '../../../methods/factors/methods.ts';
import type { Answer } from '../../../methods/factors/passkeys.ts';
import { firstRecoverySet, replaceRecoveryCodes } from '../../../methods/factors/recovery-codes.ts';
import { removeFactors } from '../../../methods/factors/remove.ts';
import type { Caller } from '../../../access/callers/caller.ts';
import type { Tx } from '../../../runtime.ts';
import { changeAccount } from '../sensitive-change.ts';
import { mayGoWithoutApp } from './without-app.ts';

const MOST_PASSKEYS = 20;

export const passkeyName = z.object({ name: line(60) });

export interface OwnPasskey {
  id: string;
  name: string;
  createdAt: Date;
  lastUsedAt: Date | null;
}

export function passkeysOf(sql: Tx, personId: string): Promise<OwnPasskey[]> {
  return sql.query(
    `SELECT id, name, created_at AS "createdAt", last_used_at AS "lastUsedAt"
     FROM passkeys WHERE person_id = $1 ORDER BY created_at, id`,
    [personId],
  );
}

export async function checkRoomForPasskey(sql: Tx, personId: string): Promise<void> {
  if ((await passkeysOf(sql, personId)).length < MOST_PASSKEYS) return;
  const detail = `An account holds at most ${MOST_PASSKEYS} passkeys. Remove one first.`;
  throw new ApiError(409, 'too_many_passkeys', detail);
}

/** Only a session that has just given the password gets a challenge with this purpose. */
export const addingIn = ({ session }: Caller): string => `add ${session.id}`;

async function report(
  { clock, notify }: Core,
  tx: Tx,
  { person, actor }: Caller,
  { name, verb }: { name: string; verb: 'added' | 'removed' },
): Promise<void> {
  await audit(tx, { at: clock.now(), action: `passkey.${verb}`, actor, targetId: person.id });
  await notify(tx, {
    to: person.email,
    subject: `A passkey was ${verb}`,
    paragraphs: [`The passkey "${name}" of your account was ${verb}, from ${actor.address}.`],
  });
}

/** Raises the session. Gives recovery codes to someone who has none left. */
export async function addPasskey(
  core: Core,
  caller: Caller,
  name: string,
  answer: Answer,
): Promise<string[] | undefined> {
  const { db, clock, policy, sessions, factors } = core;
  const store = await factors.passkeys.accept(addingIn(caller), answer);
  const recovery = await firstRecoverySet(db, caller.person.id);
  await changeAccount(core, caller, async (tx, person) => {
    await checkStillAllowed(tx, { ...caller, person }, policy.get(), clock.now());
    await checkRoomForPasskey(tx, person.id);
    await store(tx, person.id, name);
    if (recovery) await replaceRecoveryCodes(tx, person.id, recovery.hashes);
    await sessions.raise(tx, caller.session.id, ACR.passkey);
    await report(core, tx, caller, { name, verb: 'added' });
  });
  return recovery?.codes;
}

/** @throws ApiError 404, or 409 if the person could not work without it. */
export function removePasskey(core: Core, caller: Caller, id: string): Promise<void> {
  return changeAccount(core, caller, async (tx, person) => {
    const [removed] = await tx.query<{ name: string }>(
      'DELETE FROM passkeys WHERE id = $1 AND person_id = $2 RETURNING name',
      [id, person.id],
    );
    if (!removed) throw notFound('passkey');
    const policy = core.policy.get();
    const { methods } = await codeStateOf(tx, person.id, policy, core.clock.now());
    const left = policy.minimumAcr === ACR.passkey ? methods.passkey : hasFactor(methods);
    if (!left && !mayGoWithoutApp(person, policy)) {
      const detail = 'Your account needs a second factor. Add another before you remove this one.';
      throw new ApiError(409, 'last_factor', detail);
    }
    // Recovery codes stand in for a factor, so they go with the last one.
    if (!left) await removeFactors(tx, [person.id]);
    await report(core, tx, caller, { name: removed.name, verb: 'removed' });
  });
}
