// What a form held when its sending got no answer or led away to the IdP. One is kept, in this tab.

const KEY = 'muster-draft';
export const REQUEST_LOST = 'muster:request-lost';
/** Later than this, the person may no longer mean it: a punch is stamped when it arrives. */
const RESEND_WITHIN_MS = 5 * 60_000;

export interface Draft {
  /** Tells the form from others, and its owner too. */
  form: string;
  values: [name: string, value: string][];
  /** Set when the tab left for a proof, and `values` are all that was sent. */
  resend?: { ticket: string; until: number };
}

let ticket: string | undefined;

/**
 * Gives the secret that goes along to the IdP. The server hands it back once, after a finished
 * sign-in, and only then is the draft sent: no link from elsewhere can know it.
 */
export function issueTicket(): string {
  return (ticket ??= crypto.getRandomValues(new Uint32Array(4)).join('-'));
}

export function saveDraft(draft: Draft, whole: boolean): void {
  const resend = whole && ticket ? { ticket, until: Date.now() + RESEND_WITHIN_MS } : undefined;
  sessionStorage.setItem(KEY, JSON.stringify({ ...draft, resend }));
}

export function findDraft(form: string): Draft | undefined {
  const draft = JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Draft | null;
  return draft?.form === form ? draft : undefined;
}

export function dropDraft(): void {
  sessionStorage.removeItem(KEY);
}

export function mayResend({ resend }: Draft, returned: string | undefined): boolean {
  return resend !== undefined && resend.ticket === returned && Date.now() < resend.until;
}

/** Warns forms of a write that got no answer, before the router puts an error page in their place. */
export function withDrafts(send: typeof fetch): typeof fetch {
  return async (input, init) => {
    let lost = true;
    try {
      const response = await send(input, init);
      lost = response.status >= 500 && !response.headers.has('X-Remix-Response');
      return response;
    } finally {
      const isWrite = init?.method === 'POST' && !init.signal?.aborted;
      if (lost && isWrite) dispatchEvent(new Event(REQUEST_LOST));
    }
  };
}
