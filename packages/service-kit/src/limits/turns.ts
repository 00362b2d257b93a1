import { msg } from '@muster/i18n/macro';
import { tooManyRequests } from '../http/errors.ts';
import { SECOND } from '../time/index.ts';

/** Runs `work` when its key has a turn free. @throws ApiError 429 rather than queue without end. */
export type InTurn = <Result>(key: string, work: () => Promise<Result>) => Promise<Result>;

export function createTurns({
  atOnce,
  mostWaiting,
}: {
  atOnce: number;
  mostWaiting: number;
}): InTurn {
  const queues = new Map<string, { running: number; waiting: (() => void)[] }>();
  return async (key, work) => {
    const queue = queues.get(key) ?? { running: 0, waiting: [] };
    queues.set(key, queue);
    if (queue.running < atOnce) queue.running += 1;
    else if (queue.waiting.length < mostWaiting) {
      await new Promise<void>((resolve) => queue.waiting.push(resolve));
    } else throw tooManyRequests('slow_down', msg`Too many attempts at once.`, SECOND);
    try {
      return await work();
    } finally {
      const next = queue.waiting.shift();
      if (next) next();
      else if (--queue.running === 0) queues.delete(key);
    }
  };
}
