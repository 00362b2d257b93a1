import { ApiError } from '../http/errors.ts';
import type { BulkJob } from '../http/serve-route.ts';
import type { Runtime } from '../runtime/index.ts';
import { SECOND } from '../time/index.ts';
import type { Child } from './child.ts';
import { relayConnection } from './connection-relay.ts';
import { keyOf, type BulkSide, type Head, type ServiceSide } from './protocol.ts';
import { connectRpc, ignore } from './rpc.ts';
import { interrupted, outOfMemory } from './refusals.ts';

export type ServiceParts = Pick<Runtime<unknown>, 'settings' | 'db' | 'store' | 'log'>;

/** Where a job's reply goes. */
export interface ReplySink {
  begin(head: Head): void;
  write(chunk: Buffer): Promise<void>;
}

export interface BulkProcess {
  /** Ends when the work has, which may be a moment after `signal`. @throws ApiError */
  run(job: BulkJob, sink: ReplySink, signal: AbortSignal): Promise<void>;
  hasEnded(): boolean;
  end(): Promise<void>;
}

/** A body is sent in parts, because copying all of it at once would hold up the service. */
const PART_BYTES = 1024 * 1024;
/** How long aborted work has to stop, before its process is killed: alone, and with others in it. */
const GRACE = { alone: 2 * SECOND, shared: 20 * SECOND };

/** The service's side of a bulk process. */
export function controlProcess(child: Child, parts: ServiceParts): BulkProcess {
  const { settings, db, store, log } = parts;
  const sinks = new Map<number, ReplySink>();
  const connection = relayConnection(db);
  let lastId = 0;
  let hasEnded = false;

  const own: ServiceSide = {
    ...connection,
    begin: (id, head) => sinks.get(id)?.begin(head),
    write: async (id, chunk) => sinks.get(id)?.write(chunk),
    store: async (method, args) => Reflect.apply(Reflect.get(store, method), store, args),
  };
  // A message may arrive after the exit, and must not take a connection that nobody gives back.
  const onMessage: Child['onMessage'] = (listener) =>
    child.onMessage((message) => hasEnded || listener(message));
  const ended = child.closed.then(async (how) => {
    hasEnded = true;
    await connection.release(true);
    return how;
  });
  const call = connectRpc<BulkSide>({ ...child, onMessage }, own);

  function kill(): void {
    hasEnded = true;
    child.kill();
  }

  const started = call('start', settings);
  started.catch((err: unknown) => {
    if (!hasEnded) log.error({ err }, 'a bulk process did not start');
    kill();
  });

  function abort(id: number): void {
    call('abort', id).catch(ignore);
    setTimeout(() => sinks.has(id) && sinks.size === 1 && kill(), GRACE.alone).unref();
  }

  async function send(id: number, job: BulkJob, signal: AbortSignal): Promise<void> {
    const { route, request, bytes, caller, params, query, headers } = job;
    await started;
    signal.throwIfAborted();
    for (let at = 0; at < bytes.length; at += PART_BYTES) {
      await call('receive', id, bytes.subarray(at, at + PART_BYTES));
    }
    const { url, client, receivedAt } = request;
    const given = { route: keyOf(route), url: url.href, client, receivedAt };
    const running = call('run', id, { ...given, caller, params, query, headers });
    if (signal.aborted) abort(id);
    else signal.addEventListener('abort', () => abort(id));
    const refusal = await running;
    if (refusal) throw new ApiError(refusal.status, refusal.code, refusal.detail, refusal.options);
  }

  return {
    async run(job, sink, signal) {
      const id = ++lastId;
      sinks.set(id, sink);
      // This also covers a process that never finishes starting.
      signal.addEventListener('abort', () => {
        setTimeout(() => sinks.has(id) && kill(), GRACE.shared).unref();
      });
      try {
        await send(id, job, signal);
      } catch (error) {
        if (!hasEnded || error instanceof ApiError) throw error;
        throw (await ended).outOfMemory ? outOfMemory(settings) : interrupted();
      } finally {
        sinks.delete(id);
      }
    },
    hasEnded: () => hasEnded,
    async end() {
      kill();
      await ended;
    },
  };
}
