// A dated change that replaces something is sent twice: the first answer says what it would do.
import { useLingui } from '@muster/i18n/macro';
import { useEffect, useRef, useState, type ReactElement, type ReactNode } from 'react';
import { Checkbox, Notice, useForm, useFormat } from '../../components/index.ts';
import type { FormState } from '../../components/use-form.ts';

export interface Question<Effect> {
  effect: Effect;
  /** Sent back with the form, to say that this effect was shown. */
  seen: string;
}

type Shown<Effect> = Question<Effect> & { dismiss(): void };

/** Spread `form` into the `Form`. */
export function useConfirmation<Effect>(onSaved?: () => void): {
  form: { state: FormState; onDone(): void };
  question: Shown<Effect> | undefined;
} {
  const state = useForm<Question<Effect>>();
  const asked = useRef<Question<Effect>>(undefined);
  const [answered, setAnswered] = useState<Question<Effect>>();
  function onDone(): void {
    // After a redirect the form still holds its last answer.
    if (!state.data || state.data === asked.current) {
      setAnswered(state.data);
      onSaved?.();
    }
    asked.current = state.data;
  }
  const open = state.data === answered ? undefined : state.data;
  const question = open && { ...open, dismiss: () => setAnswered(open) };
  return { form: { state, onDone }, question };
}

/** It goes when the form is edited, since it may no longer be true. */
export function Confirm({
  question: { seen, dismiss },
  children,
}: {
  question: Shown<unknown>;
  children: ReactNode;
}): ReactElement {
  const { t } = useLingui();
  const ref = useRef<HTMLDivElement>(null);
  useEffect(() => void ref.current?.scrollIntoView({ block: 'center' }), [seen]);
  useEffect(() => {
    const form = ref.current?.closest('form');
    function onInput({ target }: Event): void {
      if (!ref.current?.contains(target as Node)) dismiss();
    }
    form?.addEventListener('input', onInput);
    return () => form?.removeEventListener('input', onInput);
  }, [dismiss]);
  return (
    <div key={seen} ref={ref}>
      <input type="hidden" name="seen" value={seen} />
      <Notice
        tone="warning"
        title={t`Not saved yet. This is what it would do:`}
        className="space-y-2"
      >
        {children}
      </Notice>
    </div>
  );
}

/** A later change, which stays unless it is ticked. */
export function LaterChange({
  date,
  children,
}: {
  date: string;
  children: ReactNode;
}): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  return (
    <div>
      <p>{children}</p>
      <Checkbox
        name="withdraw"
        value={date}
        label={t`Withdraw the change of ${{ date: format.date(date) }}`}
      />
    </div>
  );
}
