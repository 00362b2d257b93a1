import { Readable } from 'node:stream';
import { NO_BYTES, parseJson } from '../http/body.ts';
import { toApiError } from '../http/errors.ts';
import { languageOfCaller } from '../http/language.ts';
import type { AnyReply, ApiRequest, Route } from '../http/route.ts';
import { handleRequest } from '../http/serve-route.ts';
import type { Log } from '../log/index.ts';
import type { Surroundings } from '../runtime/index.ts';
import { keyOf, type BulkSide, type JobRequest, type ServiceSide } from './protocol.ts';
import { connectRpc, ignore, type Channel } from './rpc.ts';
import { bulkStorageOver, jobSignal } from './storage.ts';

/** A service as a bulk process has it: its routes, with no server, jobs or repeating tasks. */
export interface BulkRoutes {
  routes: Route[];
  log: Log;
  /** Brings what it keeps in memory up to date, before each job. */
  refresh(): unknown;
  close(): Promise<void>;
}

export type OpenBulkRoutes = (surroundings: Surroundings) => Promise<BulkRoutes>;

/** How much of a file may be on its way before the job waits for the caller. */
const WRITE_AHEAD_BYTES = 256 * 1024;

function toRequest(given: JobRequest, route: Route, body: Buffer, signal: AbortSignal): ApiRequest {
  return {
    ...languageOfCaller(given.headers),
    method: route.method,
    url: new URL(given.url),
    client: given.client,
    receivedAt: given.receivedAt,
    header: (name) => given.headers[name.toLowerCase()]?.toString() || undefined,
    // Only access rules read cookies, and those have run.
    cookie: () => undefined,
    json: async () => parseJson(body),
    signal,
  };
}

/** The bulk process's side of a channel. Resolves when that has closed, and the work has stopped. */
export async function serveJobs(
  channel: Channel,
  open: OpenBulkRoutes,
  surroundings: Partial<Surroundings> = {},
): Promise<void> {
  const jobs = new Map<number, { parts: Buffer[]; stop: AbortController }>();
  let opening: Promise<BulkRoutes> | undefined;

  function jobOf(id: number): { parts: Buffer[]; stop: AbortController } {
    const job = jobs.get(id) ?? { parts: [], stop: new AbortController() };
    jobs.set(id, job);
    return job;
  }

  async function sendReply(id: number, reply: AnyReply): Promise<void> {
    const { status, headers, file, ...document } = reply;
    const json = document.data ? JSON.stringify(document) : undefined;
    const head = { status, headers, json, file: file && { type: file.type, name: file.name } };
    call('begin', id, head).catch(ignore);
    let unanswered = 0;
    // Even an aborted job's file is read to its end, which is how we know that its work has ended.
    for await (const part of file?.body instanceof Readable ? file.body : [file?.body ?? '']) {
      const chunk = Buffer.from(part as Buffer | string);
      if (chunk.length === 0) continue;
      unanswered += chunk.length;
      const written = call('write', id, chunk).then(() => (unanswered -= chunk.length), ignore);
      if (unanswered > WRITE_AHEAD_BYTES) await written;
    }
  }

  const own: BulkSide = {
    async start(settings) {
      await (opening = open({ ...surroundings, settings, bulkStorage: bulkStorageOver(call) }));
    },
    receive: (id, part) => void jobOf(id).parts.push(part),
    abort: (id) => jobs.get(id)?.stop.abort(),
    async run(id, given) {
      const { parts, stop } = jobOf(id);
      const { routes, log, refresh } = await (opening as Promise<BulkRoutes>);
      try {
        const route = routes.find((each) => keyOf(each) === given.route) as Route;
        const bytes = Buffer.concat(parts.splice(0));
        const request = toRequest(given, route, bytes, stop.signal);
        const input = { ...given, upload: route.upload ? bytes : NO_BYTES };
        await jobSignal.run(undefined, refresh);
        await jobSignal.run(stop.signal, async () =>
          sendReply(id, await handleRequest(route, request, input)),
        );
        return undefined;
      } catch (err) {
        const refusal = toApiError(err);
        if (refusal !== err && !stop.signal.aborted) log.error({ err }, 'bulk work failed');
        const { status, code, detail, options } = refusal;
        return { status, code, detail, options };
      } finally {
        jobs.delete(id);
      }
    },
  };
  const call = connectRpc<ServiceSide>(channel, own);

  await channel.closed;
  for (const { stop } of jobs.values()) stop.abort();
  await opening?.then((opened) => opened.close(), ignore);
}
