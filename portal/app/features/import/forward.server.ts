import type { RouteArgs } from '../../server/index.server.ts';
import { fieldsOf } from '../../server/fields.ts';

const JSON_LINES = 'application/x-ndjson';

/** Passes a file and the query on to a service, and its progress back as it comes. */
export async function forwardImport<Given>(
  args: RouteArgs,
  upload: (
    options: {
      body: File;
      query: Given;
      headers: Record<string, string>;
    },
    files: File[],
  ) => Promise<Response>,
): Promise<Response> {
  const fields = await fieldsOf(args);
  const file = fields.file('file');
  const given = new URL(args.request.url).searchParams;
  const query = Object.fromEntries([...given.keys()].map((name) => [name, given.getAll(name)]));
  const { body } = await upload(
    {
      body: file,
      query: query as Given,
      headers: { accept: JSON_LINES },
    },
    fields.files('file'),
  );
  return new Response(body, { headers: { 'Content-Type': JSON_LINES, 'X-Accel-Buffering': 'no' } });
}
