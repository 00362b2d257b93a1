import { STATUS_CODES } from 'node:http';
import { sqlState } from '../database/errors.ts';
import { StoreUnavailable } from '../store/store.ts';
import { SECOND } from '../time/index.ts';

export type ErrorSource = { pointer: string } | { parameter: string } | { header: string };

export interface Problem {
  detail: string;
  source?: ErrorSource | undefined;
}

interface ErrorOptions {
  source?: ErrorSource;
  headers?: Record<string, string>;
  meta?: Record<string, unknown>;
  /** Several causes of one kind, each of which becomes an entry of `errors`. */
  problems?: Problem[];
}

/** A refusal that the caller is told about. `detail` says what happened and what to do next. */
export class ApiError extends Error {
  override name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
    readonly options: ErrorOptions = {},
  ) {
    super(detail);
  }

  toDocument(): { errors: object[] } {
    const { source, meta, problems = [{ detail: this.message, source }] } = this.options;
    const shared = {
      status: String(this.status),
      code: this.code,
      title: STATUS_CODES[this.status],
    };
    return { errors: problems.map((problem) => ({ ...shared, ...problem, meta })) };
  }
}

export function notFound(thing: string): ApiError {
  return new ApiError(404, 'not_found', `There is no such ${thing}.`);
}

/** Refuses the value that a JSON pointer names in the body. */
export function refuseField(pointer: string, code: string, detail: string, status = 400): ApiError {
  return new ApiError(status, code, detail, { source: { pointer } });
}

/** A wait in the unit that a person would use, rounded up. */
export function describeWait(ms: number): string {
  const seconds = Math.ceil(ms / SECOND);
  const [unit, size] =
    seconds < 90 ? ['second', 1] : seconds < 5400 ? ['minute', 60] : ['hour', 3600];
  const count = Math.ceil(seconds / size);
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}

export function tooManyRequests(code: string, cause: string, waitMs: number): ApiError {
  return new ApiError(429, code, `${cause} Try again in ${describeWait(waitMs)}.`, {
    headers: { 'Retry-After': String(Math.max(1, Math.ceil(waitMs / SECOND))) },
  });
}

// Socket errors, PostgreSQL's classes 08, 53 and 57 (with read-only and timed-out transactions), and
// Prisma's connection and pool errors.
const OUTAGE_CODE =
  /^(ECONN\w+|E\w+UNREACH|EPIPE|ETIMEDOUT|ENOENT|ENOTFOUND|EAI_AGAIN|25006|25P03|(08|53|57)\w{3}|P10(01|02|08|17)|P202[48])$/;
const OUTAGE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|not queryable|Can't reach database server|Server has closed the connection|^(DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/;

/** What the caller is told about any error. Faults and outages reveal nothing. */
export function toApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  if (
    error instanceof StoreUnavailable ||
    OUTAGE_CODE.test(sqlState(error) ?? '') ||
    (error instanceof Error && OUTAGE_MESSAGE.test(error.message))
  ) {
    return new ApiError(503, 'unavailable', 'Muster cannot reach its storage. Try again shortly.', {
      headers: { 'Retry-After': '2' },
    });
  }
  return new ApiError(500, 'internal_error', 'Something went wrong on our side. Try again.');
}
