import { PassThrough } from 'node:stream';
import type { Message } from '@muster/i18n';
import { ApiError, toApiError } from '@muster/service-kit/http';
import type { ApiRequest, Reply, Resource } from '@muster/service-kit/http';
import type { Log } from '@muster/service-kit/log';
import { z } from 'zod';
import { FileError, fileErrorDetails } from '../read/file-error.ts';
import { MAX_FILE_BYTES } from '../read/limits.ts';

const JSON_LINES = 'application/x-ndjson';
const PROGRESS_PAUSE_MS = 200;

const progressSchema = z.object({
  stage: z.enum(['reading', 'checking', 'saving']),
  done: z.number(),
  total: z.number().optional().describe('Unknown while the file is being read'),
});
export type Progress = z.infer<typeof progressSchema>;

export type ReportProgress = (progress: Progress) => void;

export const rowNotes = z.array(z.object({ row: z.number(), message: z.string() }));

/** One of `rowNotes`, before it is said. */
export interface RowNote {
  row: number;
  message: Message;
}

/** What the declarations of all import routes share. */
export const importRoute = {
  method: 'POST' as const,
  tag: 'Imports',
  description: `The body is the file. With \`Accept: ${JSON_LINES}\` the answer is 200 as soon as the work begins, then lines of \`meta.progress\`, and last the document or its errors. Hanging up stops the work.`,
  upload: true as const,
  bodyLimit: MAX_FILE_BYTES,
  produces: [JSON_LINES],
  line: z.object({ meta: z.object({ progress: progressSchema }) }),
  errorMeta: fileErrorDetails,
  errors: {
    422: 'The file cannot be read, leaves a doubt that `meta.choices` can settle, or is past the limit of time or memory.',
  },
};

function explain(error: unknown): unknown {
  if (!(error instanceof FileError)) return error;
  const status = error.code === 'file_too_large' ? 413 : 422;
  return new ApiError(status, error.code, error.detail, { meta: { ...error.details } });
}

/** Answers with the result of an import, and with its progress where the caller can take that. */
export async function importReply<Item extends Resource>(
  { request, log }: { request: ApiRequest; log: Log },
  work: (report: ReportProgress) => Promise<Item>,
): Promise<Reply<z.ZodType<{ data: Item }>>> {
  const { signal } = request;
  const run = (report: ReportProgress): Promise<Item> =>
    work((progress) => {
      signal.throwIfAborted();
      report(progress);
    }).catch((error: unknown) => Promise.reject(explain(error)));
  if (!request.header('accept')?.includes(JSON_LINES)) return { data: await run(() => {}) };

  const body = new PassThrough();
  const send = (document: object): void => {
    if (!body.destroyed) body.write(`${JSON.stringify(document)}\n`);
  };
  let last = { stage: '', at: 0 };
  const report: ReportProgress = (progress) => {
    const at = performance.now();
    if (progress.stage === last.stage && at - last.at < PROGRESS_PAUSE_MS) return;
    last = { stage: progress.stage, at };
    send({ meta: { progress } } satisfies z.infer<typeof importRoute.line>);
  };
  report({ stage: 'reading', done: 0 });
  void run(report)
    .then((data) => send({ data }))
    .catch((err: unknown) => {
      const error = toApiError(err);
      if (error !== err && !signal.aborted) log.error({ err }, 'an import failed');
      send(error.toDocument(request.say));
    })
    .finally(() => body.end());
  return { file: { type: JSON_LINES, body }, headers: { 'X-Accel-Buffering': 'no' } };
}
