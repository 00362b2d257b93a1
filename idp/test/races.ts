import type { Sql } from '@muster/service-kit/database';
import { eventually } from '@muster/test-kit';
import type { TestIdp } from './setup.ts';

interface Race<Result> {
  /** Takes the lock at which the request will stop. */
  hold(tx: Sql): Promise<unknown>;
  send(): Promise<Result>;
  meanwhile?(tx: Sql): Promise<unknown>;
}

const WAITERS =
  'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))';

/** Stops a request halfway, and lets it go on with a commit. Needs real servers. */
export async function interrupt<Result>({ core }: TestIdp, race: Race<Result>): Promise<Result> {
  const { answer } = await core.db.transaction(async (tx) => {
    await race.hold(tx);
    const sent = race.send();
    await eventually(async () => {
      if (!(await tx.execute(WAITERS))) throw new Error('Nothing waits for the lock.');
    });
    await race.meanwhile?.(tx);
    return { answer: sent };
  });
  return answer;
}
