import type { Actor } from '@muster/service-kit/audit';
import { voidLinks } from '../../directory/links.ts';
import type { Profile } from '../../directory/person.ts';
import type { Tx } from '../../runtime.ts';
import type { MethodContext } from '../method.ts';
import { setPasswordHashes } from './store.ts';

/** Nothing that the old password opened outlives this: no session, no link and no mailed code. */
export async function replacePassword(
  { auditLog, sessions, notify }: MethodContext,
  tx: Tx,
  change: { person: Profile; actor: Actor; hash: string; verb: 'changed' | 'reset' | 'set' },
): Promise<void> {
  const { person, actor, hash, verb } = change;
  await setPasswordHashes(tx, [{ personId: person.id, hash }]);
  await voidLinks(tx, [person.id]);
  await sessions.endAllOf(tx, actor, [person.id], `password ${verb}`);
  await auditLog.record(tx, actor, `password.${verb}`, person.id);
  await notify(tx, {
    to: person.email,
    subject: `Your password was ${verb}`,
    paragraphs: [
      `The password of your account was ${verb}, from ${actor.address}. Every session that was open has ended.`,
    ],
  });
}
