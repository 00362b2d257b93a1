import type { Attendance, Problem } from '@muster/api-client';
import { verbatim, type Message, type Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { readChallenge, type Challenge } from './challenge.ts';

/** Why a request failed, in words for the person who made it. */
export interface Failure<Text = string> {
  status: number;
  code: string;
  detail: Text;
  /** Messages by the name of a form's field. `/rules/0/from` in a JSON body is `rules.0.from`. */
  fields: Record<string, Text>;
  challenge?: Challenge | undefined;
  meta?: ErrorObject['meta'];
}

/** Thrown in a loader, it becomes the error page; in a `formAction`, the form's errors. */
export type Refusal = Response & { failure: Failure<Message> };

/** Of the one route whose `meta` a form reads. The rest is the same for every route. */
type ErrorObject = Problem<Attendance, '/requests/corrections'>;

export function refusal(
  status: number,
  code: string,
  detail: Message,
  more: Partial<Failure<Message>> = {},
): Refusal {
  const failure = { status, code, detail, fields: {}, ...more };
  return Object.assign(new Response(null, { status }), { failure });
}

const NOT_ANSWERING = {
  identity: msg`The sign-in service is not answering. Try again in a moment.`,
  attendance: msg`The attendance service is not answering. Try again in a moment.`,
  sessions: msg`The session store is not answering. Try again in a moment.`,
};

export function unavailable(service: keyof typeof NOT_ANSWERING): Refusal {
  return refusal(503, 'unavailable', NOT_ANSWERING[service]);
}

export function inWords(failure: Failure<Message>, say: Say): Failure {
  const fields = Object.entries(failure.fields).map(([name, words]) => [name, say(words)] as const);
  return { ...failure, detail: say(failure.detail), fields: Object.fromEntries(fields) };
}

/** The failure behind something caught, unless that is a redirect or a fault in the portal. */
export function failureOf(error: unknown): Failure<Message> | undefined {
  return error instanceof Response ? (error as Partial<Refusal>).failure : undefined;
}

function fieldOf({ source }: ErrorObject): string | undefined {
  const steps = source?.pointer?.split('/').slice(1);
  const unescaped = steps?.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  return unescaped?.join('.') || source?.parameter;
}

/** Reads a JSON:API error document. Gives undefined for anything else, such as a proxy's page. */
export async function readRefusal(response: Response): Promise<Refusal | undefined> {
  const document = (await response.json().catch(() => null)) as { errors?: ErrorObject[] } | null;
  const errors = document?.errors ?? [];
  const [first] = errors;
  if (!first?.detail) return undefined;

  const named = errors
    .map((error) => [fieldOf(error), verbatim(error.detail)])
    .filter(([name]) => name);
  return refusal(response.status, first.code ?? 'refused', verbatim(first.detail), {
    // Reversed, so that a field's first message wins.
    fields: Object.fromEntries(named.reverse()) as Record<string, Message>,
    challenge: readChallenge(response),
    meta: first.meta,
  });
}
