import { verbatim } from '@muster/i18n';
import { ApiError } from '@muster/service-kit/http';

const BASE64 = /^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}(?:==)?|[A-Za-z0-9+/]{3}=?)?$/;

export const BASIC_CHALLENGE = { 'WWW-Authenticate': 'Basic realm="Muster", charset="UTF-8"' };

function malformed(cause: string): ApiError {
  return new ApiError(400, 'basic_malformed', verbatim(`The Basic credentials ${cause}.`), {
    source: { header: 'Authorization' },
  });
}

function decode(encoded: string): string {
  if (!BASE64.test(encoded)) throw malformed('are not base64');
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.from(encoded, 'base64'));
  } catch {
    throw malformed('are not UTF-8');
  }
}

/** RFC 7617. Gives undefined for no header or another scheme. @throws ApiError 400. */
export function readBasic(header = ''): { userId: string; password: string } | undefined {
  const match = /^Basic(?: +(.*))?$/is.exec(header);
  if (!match) return undefined;
  const text = decode(match[1] ?? '');
  if (/\p{Cc}/u.test(text)) throw malformed('hold a control character');
  const colon = text.indexOf(':');
  if (colon < 0) throw malformed('have no colon between their two parts');
  return { userId: text.slice(0, colon), password: text.slice(colon + 1) };
}
