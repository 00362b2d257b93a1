import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { explainFileError, Failure } from './failure.ts';

/** Reads no further than the limit, so a pipe or a device is safe to name too. */
export async function readFileUpTo(file: string, megabytes: number): Promise<Buffer> {
  const limit = megabytes * 1024 * 1024;
  const bytes = await buffer(createReadStream(file, { end: limit })).catch((error: Error) => {
    throw explainFileError(file, error);
  });
  if (bytes.length <= limit) return bytes;
  throw new Failure(`${file}: The file is larger than ${megabytes} MB. Split it.`);
}
