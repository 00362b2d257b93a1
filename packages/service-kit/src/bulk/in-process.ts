import { EventEmitter, once } from 'node:events';
import { deserialize, serialize } from 'node:v8';
import type { Surroundings } from '../runtime/index.ts';
import type { Child } from './child.ts';
import type { Channel } from './rpc.ts';
import { serveJobs, type OpenBulkRoutes } from './serve-jobs.ts';

/**
 * Stands in for a bulk process where there is no script to fork. It has a connection and caches of
 * its own all the same, but shares the event loop and the clock, and has no memory limit.
 */
export function runInProcess(open: OpenBulkRoutes, surroundings: Surroundings): Child {
  const wire = new EventEmitter();
  const closed = once(wire, 'close').then(() => {
    wire.removeAllListeners();
    return { outOfMemory: false };
  });
  const end = (to: string, from: string): Channel => ({
    send(message) {
      const copy: unknown = deserialize(serialize(message));
      queueMicrotask(() => wire.emit(to, copy));
    },
    onMessage: (listener) => void wire.on(from, listener),
    closed,
  });
  void serveJobs(end('service', 'bulk'), open, surroundings);
  return { ...end('bulk', 'service'), closed, kill: () => void wire.emit('close') };
}
