import type { IncomingMessage } from 'node:http';
import { msg, plural } from '@muster/i18n/macro';
import getRawBody from 'raw-body';
import { noteLateBody } from './arrival.ts';
import { ApiError } from './errors.ts';

export const DEFAULT_BODY_LIMIT = 100_000;
const DEEPEST_NESTING = 32;
const JSON_TYPE = /^application\/(vnd\.api\+|scim\+)?json\s*(;|$)/i;
const FORM_TYPE = /^application\/x-www-form-urlencoded\s*(;|$)/i;
// PostgreSQL stores neither NUL nor half a surrogate pair.
const UNSTORABLE = /[\0\p{Surrogate}]/u;

/** @throws ApiError 413 as soon as the body is known to be too large. */
export async function readBytes(request: IncomingMessage, limit: number): Promise<Buffer> {
  if ((request.headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new ApiError(415, 'unsupported_media_type', msg`Send the body uncompressed.`);
  }
  if (!request.complete) request.once('end', () => noteLateBody(request));
  try {
    return await getRawBody(request, { limit, length: request.headers['content-length'] ?? null });
  } catch (error) {
    if ((error as { status?: number }).status !== 413) {
      throw new ApiError(400, 'body_incomplete', msg`The body ended before its stated length.`);
    }
    // Discarding the rest lets a client that is still sending read the answer.
    request.resume();
    throw new ApiError(
      413,
      'body_too_large',
      msg`${plural(limit, { one: 'The body may have at most # byte.', other: 'The body may have at most # bytes.' })}`,
    );
  }
}

/** Refuses values that are nested too deeply, or hold text that cannot be stored. */
export function checkValues(value: unknown, depth = 0): void {
  if (typeof value === 'string' && UNSTORABLE.test(value)) {
    throw new ApiError(400, 'invalid_text', msg`Text must be valid Unicode with no NUL character.`);
  }
  if (typeof value !== 'object' || value === null) return;
  if (depth >= DEEPEST_NESTING) {
    throw new ApiError(
      400,
      'too_deep',
      msg`JSON may be nested at most ${{ depth: DEEPEST_NESTING }} deep.`,
    );
  }
  for (const [key, member] of Object.entries(value)) {
    checkValues(key);
    checkValues(member, depth + 1);
  }
}

export const NO_BYTES = Buffer.alloc(0);

export async function readJsonBytes(request: IncomingMessage, limit: number): Promise<Buffer> {
  const { headers } = request;
  if (!headers['transfer-encoding'] && !Number(headers['content-length'])) return NO_BYTES;
  if (!JSON_TYPE.test(headers['content-type'] ?? '')) {
    throw new ApiError(415, 'unsupported_media_type', msg`Send the body as application/json.`, {
      source: { header: 'Content-Type' },
    });
  }
  return readBytes(request, limit);
}

/** No body reads as `{}`. */
export function parseJson(bytes: Buffer): unknown {
  if (bytes.length === 0) return {};
  let value: unknown;
  try {
    value = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes) || '{}');
  } catch {
    // The parser's own message quotes the body, which may hold a password.
    throw new ApiError(400, 'invalid_json', msg`The body is not valid JSON in UTF-8.`);
  }
  checkValues(value);
  return value;
}

export async function readJson(request: IncomingMessage, limit: number): Promise<unknown> {
  return parseJson(await readJsonBytes(request, limit));
}

/** The fields of an HTML form. */
export async function readForm(
  request: IncomingMessage,
  limit = DEFAULT_BODY_LIMIT,
): Promise<URLSearchParams> {
  if (!FORM_TYPE.test(request.headers['content-type'] ?? '')) {
    throw new ApiError(415, 'unsupported_media_type', msg`Send the fields as an HTML form does.`);
  }
  const fields = new URLSearchParams((await readBytes(request, limit)).toString('utf8'));
  checkValues([...fields]);
  return fields;
}
