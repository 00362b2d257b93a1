// The two databases cannot commit as one. So a restore commits the identities first, with a mark,
// and takes the mark away once the attendance has committed too. No other command touches an
// installation that has the mark.
import type { Connection } from '@muster/service-kit/database';
import { Failure } from '../failure.ts';
import { connectToServer, hasTable } from './connect.ts';

const MARK = 'identity._unfinished_restore';

/** Call it inside the transaction that loads the identities. */
export async function markUnfinished(identity: Connection, file: string): Promise<void> {
  await identity.query(`CREATE TABLE ${MARK} (file text NOT NULL)`);
  await identity.query(`INSERT INTO ${MARK} VALUES ($1)`, [file]);
}

export async function markFinished(identity: Connection): Promise<void> {
  await identity.query(`DROP TABLE ${MARK}`);
}

/** The file of a restore that was cut short, if one was. */
export async function unfinishedRestore(identity: Connection): Promise<string | undefined> {
  if (!(await hasTable(identity, MARK))) return undefined;
  return (await identity.query<{ file: string }>(`SELECT file FROM ${MARK}`)).rows[0]?.file;
}

export const cutShort = (file: string): string =>
  `The restore of ${file} was cut short, so the data is not whole. To finish it, run \`muster restore\` on that file again.`;

export class UnfinishedRestore extends Failure {}

export async function refuseUnfinished(identity: Connection): Promise<void> {
  const file = await unfinishedRestore(identity);
  if (file !== undefined) throw new UnfinishedRestore(cutShort(file));
}

/** Call it before a service starts. A service that cannot check is of no use until the IdP starts. */
export async function refuseUnfinishedAt(databaseUrl: string): Promise<void> {
  const identity = await connectToServer(databaseUrl, 'identity');
  await refuseUnfinished(identity).finally(identity.close);
}
