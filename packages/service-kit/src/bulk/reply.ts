import { PassThrough } from 'node:stream';
import type { Say } from '@muster/i18n';
import { toApiError } from '../http/errors.ts';
import type { BulkReply } from '../http/serve-route.ts';
import type { ReplySink } from './bulk-process.ts';
import type { Head } from './protocol.ts';

interface PendingReply extends ReplySink {
  /** Resolves with the first part of a file, or else at the end. */
  ready: Promise<BulkReply>;
  /** Only the first of these two counts. */
  end(): void;
  fail(error: unknown): void;
}

/** Turns what a bulk process sends into a reply. Until a file has begun, a failure has its own status. */
export function pendingReply(say: Say): PendingReply {
  const body = new PassThrough();
  let head: Head = {};
  let state: 'waiting' | 'sending' | 'over' = 'waiting';
  let settle: { resolve(reply: BulkReply): void; reject(error: unknown): void };
  const ready = new Promise<BulkReply>((resolve, reject) => (settle = { resolve, reject }));
  const blocked = new Set<() => void>();
  const send = (): void => settle.resolve({ ...head, file: head.file && { ...head.file, body } });

  function unblock(): void {
    for (const resolve of blocked) resolve();
    blocked.clear();
  }
  body.on('drain', unblock);

  return {
    ready,
    begin: (given) => void (head = given),
    async write(chunk) {
      if (state === 'over') return;
      state = 'sending';
      send();
      if (!body.write(chunk)) await new Promise<void>((resolve) => blocked.add(resolve));
    },
    end() {
      if (state === 'over') return;
      state = 'over';
      body.end();
      send();
    },
    fail(error) {
      const was = state;
      state = 'over';
      unblock();
      if (was === 'waiting') settle.reject(error);
      if (was !== 'sending') return;
      if (head.file?.type === 'application/x-ndjson') {
        body.end(`${JSON.stringify(toApiError(error).toDocument(say))}\n`);
      } else {
        // The connection is cut, so that nobody takes half a file for the whole.
        body.destroy();
      }
    },
  };
}
