import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { ImportLine, Options, Progress, ImportFailure } from './report.ts';

export type Answer<Result> =
  { report: Result; failure?: never } | { report?: never; failure: ImportFailure };

const failure = (code: string, detail: Message): { failure: ImportFailure } => ({
  failure: { code, detail },
});

async function* linesOf(body: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let rest = '';
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const [first, ...others] = decoder.decode(read.value, { stream: true }).split('\n');
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

/** Posts to a route whose action is `forwardImport`. It bypasses the router, to stream. */
export async function sendFile<Result>(
  path: string,
  files: File[],
  options: Options,
  onProgress: (progress: Progress) => void,
  signal?: AbortSignal,
): Promise<Answer<Result>> {
  const pairs = Object.entries(options).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, value]),
  );
  const body = new FormData();
  for (const file of files) body.append('file', file);
  try {
    const url = `${path}?${new URLSearchParams(pairs)}`;
    const response = await fetch(url, { method: 'POST', body, redirect: 'manual', signal });
    if (response.type === 'opaqueredirect') {
      return failure('signed_out', msg`Your session has ended. Reload the page to sign in again.`);
    }
    if (!response.ok || !response.body)
      return { failure: (await response.json()) as ImportFailure };
    for await (const text of linesOf(response.body)) {
      const { meta, data, errors } = JSON.parse(text) as ImportLine;
      if (data) return { report: { ...data.attributes, id: data.id } as Result };
      if (errors?.[0]) return { failure: errors[0] };
      if (meta) onProgress(meta.progress);
    }
  } catch {
    // Answered below, like a stream that ends early.
  }
  return failure(
    'broken_off',
    msg`The connection broke off. Try again: nothing is imported twice.`,
  );
}
