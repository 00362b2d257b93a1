import { STATUS_CODES } from 'node:http';
import { causeOf, isFull } from '../outage/index.ts';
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

/** What the caller is told about any error. Faults and outages reveal no detail. */
export function toApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  const cause = causeOf(error);
  if (cause) {
    const detail = isFull(cause)
      ? "Muster's storage is full. Tell your admin, and try again later."
      : 'Muster cannot reach its storage. Try again shortly.';
    return new ApiError(503, 'unavailable', detail, { headers: { 'Retry-After': '2' } });
  }
  return new ApiError(500, 'internal_error', 'Something went wrong on our side. Try again.');
}
