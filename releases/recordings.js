// A recording is a folder here that is named after its commit. docs/releases.md lists its files.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

export const RELEASES = fileURLToPath(new URL('.', import.meta.url));

/** The window spans both embedded databases, which are mostly the same bytes. */
export const compress = (content) =>
  brotliCompressSync(content, {
    params: {
      [constants.BROTLI_PARAM_QUALITY]: 9,
      [constants.BROTLI_PARAM_LARGE_WINDOW]: 1,
      [constants.BROTLI_PARAM_LGWIN]: 27,
    },
  });

const decompress = (bytes) =>
  brotliDecompressSync(bytes, { params: { [constants.BROTLI_DECODER_PARAM_LARGE_WINDOW]: 1 } });

function recordingOf(commit) {
  const path = (name) => join(RELEASES, commit, name);
  const read = (name) => decompress(readFileSync(path(`${name}.br`)));
  return { commit, path, read, json: (name) => JSON.parse(read(`${name}.json`)) };
}

export function listRecordings() {
  return readdirSync(RELEASES)
    .filter((name) => /^[0-9a-f]{7,}$/.test(name))
    .map(recordingOf);
}
