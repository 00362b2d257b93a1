// What was typed in forms and is not saved yet. It is kept in this tab, for one person at a time.
import { SIGN_IN_HEADER } from '../../src/http/quiet-refusals.ts';
import type { Values } from './merge.ts';

const KEY = 'muster-drafts';
export const REQUEST_LOST = 'muster:request-lost';
export const SESSION_ENDED = 'muster:session-ended';
/** Later than this, the person may no longer mean it: a punch is stamped when it arrives. */
const RESEND_WITHIN_MS = 5 * 60_000;

export interface DraftName {
  /** The signed-in person. Without one, nothing is kept. */
  owner: string | undefined;
  form: string;
}

export interface Draft {
  /** What the form showed before the person changed it. */
  shown: Values;
  typed: Values;
  /** It was sent, and no answer has come. */
  unanswered?: boolean;
  /** It was sent after the session had ended, so nothing was done. */
  signedOut?: boolean;
  /** Set when the tab left for a proof, and `typed` is all that was sent. */
  resend?: { ticket: string; until: number } | undefined;
}

interface Store {
  owner?: string | undefined;
  drafts?: Record<string, Draft | undefined>;
}

/** Stands in for storage that is full or forbidden, until the page is left. */
let inMemory: Store | undefined;

function write(store: Store): void {
  try {
    sessionStorage.removeItem(KEY);
    if (store.owner) sessionStorage.setItem(KEY, JSON.stringify(store));
    inMemory = undefined;
  } catch {
    inMemory = store;
  }
}

function read(): Store {
  try {
    return inMemory ?? (JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as Store);
  } catch {
    return {};
  }
}

function draftsOf(owner: string | undefined): Store['drafts'] {
  const store = read();
  return store.owner === owner ? store.drafts : undefined;
}

export function findDraft({ owner, form }: DraftName): Draft | undefined {
  return draftsOf(owner)?.[form];
}

export function saveDraft({ owner, form }: DraftName, draft: Draft | undefined): void {
  if (owner) write({ owner, drafts: { ...draftsOf(owner), [form]: draft } });
}

export const dropDraft = (name: DraftName): void => saveDraft(name, undefined);

export const dropAllDrafts = (): void => write({});

let ticket: string | undefined;

/**
 * Gives the secret that goes along to the IdP. The server hands it back once, after a finished
 * sign-in, and only then is the draft sent: no link from elsewhere can know it.
 */
export function issueTicket(): string {
  return (ticket ??= crypto.getRandomValues(new Uint32Array(4)).join('-'));
}

export function permitToResend(): Draft['resend'] {
  return ticket ? { ticket, until: Date.now() + RESEND_WITHIN_MS } : undefined;
}

export function mayResend({ resend }: Draft, returned: string | undefined): boolean {
  return resend !== undefined && resend.ticket === returned && Date.now() < resend.until;
}

/** Warns forms of a write that got no answer or needs a sign-in, before the router takes them away. */
export function withDrafts(send: typeof fetch): typeof fetch {
  return async (input, init) => {
    let warning: string | undefined = REQUEST_LOST;
    try {
      const response = await send(input, init);
      if (response.status < 500) {
        warning = response.headers.has(SIGN_IN_HEADER) ? SESSION_ENDED : undefined;
      }
      return response;
    } finally {
      const isWrite = init?.method === 'POST' && !init.signal?.aborted;
      if (warning && isWrite) dispatchEvent(new Event(warning));
    }
  };
}
