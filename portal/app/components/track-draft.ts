import type { Message } from '@muster/i18n';
import {
  dropDraft,
  findDraft,
  mayResend,
  permitToResend,
  REQUEST_LOST,
  saveDraft,
  SESSION_ENDED,
  type Draft,
  type DraftName,
} from './drafts.ts';
import { fillIn, holdsSecret, inWords, readValues } from './form-values.ts';
import { changedNames, merge, pick, type Values } from './merge.ts';

export type Choice = 'discard' | 'dismiss' | 'mine' | 'theirs';

export interface DraftView {
  kind: 'restored' | 'unanswered' | 'signedOut' | 'incomplete' | 'clash';
  lines?: Message[];
  choices: Partial<Record<Choice, () => void>>;
}

export interface Tracker {
  /** Fills in the stored draft. `retry` is set after a save that someone else's edit got ahead of. */
  restore(resend: { ticket: string | undefined; retry: boolean }): void;
  /** Call it with each answer. */
  settle(saved: boolean): void;
  /** Whether the last sending held something that a draft leaves out, such as a file. */
  sentSecret(): boolean;
  stop(): void;
}

/** Keeps the draft of a form that was just filled in by its page. `isEdit`: it shows a record. */
export function trackDraft(
  form: HTMLFormElement,
  name: DraftName,
  isEdit: boolean,
  show: (view: DraftView | undefined) => void,
): Tracker {
  const found = findDraft(name);
  let shown = readValues(form, 'default');
  let typed = readValues(form, 'current');
  /** An open clash keeps its old baseline, so that a reload finds it again. */
  let disputed: Values = {};
  let sent: { values: Values; secret: boolean } | undefined;
  let waiting = false;
  let timer: ReturnType<typeof setTimeout>;

  function store(more?: Partial<Draft>): void {
    const draft = { shown: { ...shown, ...disputed }, typed, unanswered: waiting, ...more };
    saveDraft(name, waiting || changedNames(shown, typed).length > 0 ? draft : undefined);
  }
  function keep(): void {
    typed = readValues(form, 'current');
    store();
  }
  function offer(kind: DraftView['kind']): void {
    const differs = changedNames(shown, typed).length > 0;
    const choices = { [differs ? 'discard' : 'dismiss']: () => choose(shown) };
    show(differs || kind !== 'restored' ? { kind, choices } : undefined);
  }
  function choose(values: Values): void {
    disputed = {};
    fillIn(form, values);
    keep();
    offer('restored');
  }

  const listening = new AbortController();
  const on = (target: EventTarget, type: string, listener: (event: Event) => void): void =>
    target.addEventListener(type, listener, { signal: listening.signal });
  on(form, 'input', keep);
  // A choice or a button may add, remove or fill in fields once React has handled it.
  for (const type of ['change', 'click']) {
    on(form, type, () => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        if (JSON.stringify(readValues(form, 'current')) !== JSON.stringify(typed)) keep();
      });
    });
  }
  // Only a sending that is not held back gathers the form's data.
  on(form, 'formdata', (event) => {
    if (isEdit) (event as FormDataEvent).formData.set('shown', JSON.stringify(shown));
    waiting = true;
    keep();
    sent = { values: typed, secret: holdsSecret(form) };
  });
  function leave({ type }: Event): void {
    if (!waiting) return;
    const isAsSent = sent && !sent.secret && changedNames(sent.values, typed).length === 0;
    store({ resend: isAsSent ? permitToResend() : undefined, signedOut: type === SESSION_ENDED });
    waiting = false;
  }
  for (const type of ['pagehide', REQUEST_LOST, SESSION_ENDED]) on(window, type, leave);

  return {
    restore({ ticket, retry }) {
      if (listening.signal.aborted) return;
      if (!found) return retry ? form.requestSubmit() : undefined;
      const { values, clashes } = merge(found.shown, found.typed, shown);
      const lines = clashes.map((field) => inWords(form, field));
      const complete = fillIn(form, values);
      const clashing = isEdit && clashes.length > 0;
      if (clashing) disputed = pick(found.shown, clashes);
      keep();
      if (clashing) {
        const choices = {
          mine: () => choose({}),
          theirs: () => choose(pick(shown, clashes)),
        };
        return show({ kind: 'clash', lines, choices });
      }
      if (!complete) return offer('incomplete');
      const asSent = isEdit || changedNames(found.typed, typed).length === 0;
      const resend = asSent && (retry || mayResend(found, ticket));
      // An edit that arrived leaves nothing to restore.
      const lost = found.signedOut ? 'signedOut' : 'unanswered';
      offer(found.unanswered && !isEdit && !resend ? lost : 'restored');
      if (resend) form.requestSubmit();
    },
    settle(saved) {
      waiting = false;
      show(undefined);
      if (saved && !isEdit) {
        typed = readValues(form, 'current');
        return dropDraft(name);
      }
      // What was typed since the sending is still unsaved.
      if (saved) shown = sent?.values ?? typed;
      store();
    },
    sentSecret: () => sent?.secret ?? false,
    stop() {
      listening.abort();
      clearTimeout(timer);
      // A save that leads to another page takes the form away before it hears the answer.
      if (waiting) dropDraft(name);
    },
  };
}
