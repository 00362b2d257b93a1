import { STATUS_CODES } from 'node:http';
import { amount, sentences, type Message, type Say } from '@muster/i18n';
import { english } from '@muster/i18n/english';
import { msg } from '@muster/i18n/macro';
import { causeOf, isFull } from '../outage/index.ts';
import { SECOND } from '../time/index.ts';

export type ErrorSource = { pointer: string } | { parameter: string } | { header: string };

export interface Problem {
  detail: Message;
  source?: ErrorSource | undefined;
}

interface ErrorOptions {
  source?: ErrorSource;
  headers?: Record<string, string>;
  meta?: Record<string, unknown>;
  /** Several causes of one kind, each of which becomes an entry of `errors`. */
  problems?: Problem[];
}

/**
 * A refusal that the caller is told about. `detail` says what happened and what to do next, and
 * `message` is that in English.
 */
export class ApiError extends Error {
  override name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    readonly detail: Message,
    readonly options: ErrorOptions = {},
  ) {
    super(english(detail));
  }

  toDocument(say: Say): { errors: object[] } {
    const { source, meta, problems = [{ detail: this.detail, source }] } = this.options;
    const shared = {
      status: String(this.status),
      code: this.code,
      title: STATUS_CODES[this.status],
    };
    const worded = problems.map((problem) => ({ ...problem, detail: say(problem.detail) }));
    return { errors: worded.map((problem) => ({ ...shared, ...problem, meta })) };
  }
}

export function notFound(detail: Message): ApiError {
  return new ApiError(404, 'not_found', detail);
}

/** Refuses the value that a JSON pointer names in the body. */
export function refuseField(
  pointer: string,
  code: string,
  detail: Message,
  status = 400,
): ApiError {
  return new ApiError(status, code, detail, { source: { pointer } });
}

/** A wait in the unit that a person would use, rounded up. */
export function describeWait(ms: number): Message {
  const seconds = Math.ceil(ms / SECOND);
  const [unit, size] =
    seconds < 90 ? ['second', 1] : seconds < 5400 ? ['minute', 60] : ['hour', 3600];
  return amount(Math.ceil(seconds / size), { style: 'unit', unit, unitDisplay: 'long' });
}

export function tooManyRequests(code: string, cause: Message, waitMs: number): ApiError {
  const wait = describeWait(waitMs);
  return new ApiError(429, code, sentences(cause, msg`Try again in ${wait}.`), {
    headers: { 'Retry-After': String(Math.max(1, Math.ceil(waitMs / SECOND))) },
  });
}

/** What the caller is told about any error. Faults and outages reveal no detail. */
export function toApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  const cause = causeOf(error);
  if (cause) {
    const detail = isFull(cause)
      ? msg`Muster's storage is full. Tell your admin, and try again later.`
      : msg`Muster cannot reach its storage. Try again shortly.`;
    return new ApiError(503, 'unavailable', detail, { headers: { 'Retry-After': '2' } });
  }
  return new ApiError(500, 'internal_error', msg`Something went wrong on our side. Try again.`);
}
