import { useEffect, useEffectEvent, useRef, type RefObject } from 'react';
import { useLocation } from 'react-router';
import { useHydrated } from '../format/use-hydrated.ts';
import { dropDraft, findDraft, mayResend, REQUEST_LOST, saveDraft, type Draft } from './drafts.ts';
import type { FormState } from './use-form.ts';
import { useShell } from './viewer.ts';

const NEVER_KEPT = new Set(['password', 'file', 'hidden', 'submit', 'button']);
/** By purpose, since a password that is being shown is a text field. */
const SECRET = /password|one-time-code/;

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function controlsOf(form: HTMLFormElement): Control[] {
  return [...form.querySelectorAll<Control>('input, select, textarea')].filter(
    (control) => !NEVER_KEPT.has(control.type) && !SECRET.test(control.autocomplete),
  );
}

function restore(form: HTMLFormElement, { values }: Draft): void {
  const rest = [...values];
  for (const control of controlsOf(form)) {
    const ticks = control instanceof HTMLInputElement && /checkbox|radio/.test(control.type);
    const index = rest.findIndex(
      ([name, value]) => name === control.name && (!ticks || value === control.value),
    );
    const [entry] = index < 0 ? [] : rest.splice(index, 1);
    if (ticks) control.checked = entry !== undefined;
    else if (entry) control.value = entry[1];
    // For whatever follows the field, such as a preview.
    control.dispatchEvent(new Event('input', { bubbles: true }));
    if (entry?.[1]) control.closest('details')?.setAttribute('open', '');
  }
}

function valuesOf(form: HTMLFormElement): Draft['values'] {
  const names = new Set(controlsOf(form).map((control) => control.name));
  return [...new FormData(form)].filter(([name]) => names.has(name)) as Draft['values'];
}

/** Whether the form holds nothing that a draft leaves out, such as a password. */
function fitsInDraft(form: HTMLFormElement): boolean {
  const named = form.querySelectorAll('[name]:not([type=hidden])');
  const kept = new Set<Element>(controlsOf(form));
  return [...named].every((control) => kept.has(control));
}

/** What tells a form from others, and its owner from the next person at this browser. */
export function useDraftName(form: { action?: string; intent?: string; values?: object }): string {
  const { action, intent, values } = form;
  return JSON.stringify([useShell()?.viewer.id, useLocation().pathname, action, intent, values]);
}

/**
 * Keeps what was typed when a form's sending gets no answer or leads away to the IdP, and fills it
 * in again on return. If the person comes back with the proof that it waited for, it sends the form.
 */
export function useDraft(
  ref: RefObject<HTMLFormElement | null>,
  name: string,
  { pending, fetcher }: FormState,
): void {
  // Set by the event itself: a request can fail before React has rendered it as pending.
  const unanswered = useRef(false);
  useEffect(() => {
    if (!pending) unanswered.current = false;
  }, [pending]);
  useEffect(() => {
    unanswered.current = false;
  }, [fetcher.data]);

  useEffect(() => {
    const form = ref.current;
    if (!form) return;
    const save = (): void => {
      if (unanswered.current) saveDraft({ form: name, values: valuesOf(form) }, fitsInDraft(form));
    };
    const done = new AbortController();
    form.addEventListener('submit', () => (unanswered.current = true), { signal: done.signal });
    for (const event of ['pagehide', REQUEST_LOST]) {
      addEventListener(event, save, { signal: done.signal });
    }
    return () => done.abort();
  }, [ref, name]);

  const ticket = useShell()?.flash?.ticket;
  const takeUp = useEffectEvent((form: HTMLFormElement, draft: Draft) => {
    dropDraft();
    restore(form, draft);
    const asSent = JSON.stringify(valuesOf(form)) === JSON.stringify(draft.values);
    if (asSent && mayResend(draft, ticket)) form.requestSubmit();
  });
  const hydrated = useHydrated();
  useEffect(() => {
    const draft = hydrated && findDraft(name);
    if (draft && ref.current) takeUp(ref.current, draft);
  }, [ref, name, hydrated]);
}
