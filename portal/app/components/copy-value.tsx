import { useLingui } from '@muster/i18n/macro';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { ScriptButton } from './script-button.tsx';

/** A value to paste elsewhere. `label` is its name, as a field would have it: "Client secret". */
export function CopyValue({ label, value }: { label: string; value: string }): ReactElement {
  const { t } = useLingui();
  const text = useRef<HTMLElement>(null);
  const [outcome, setOutcome] = useState<string>();

  useEffect(() => {
    if (!outcome) return;
    const timer = setTimeout(() => setOutcome(undefined), 2000);
    return () => clearTimeout(timer);
  }, [outcome]);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(value);
      setOutcome(t`Copied`);
    } catch {
      // There is no clipboard over plain HTTP, or without permission.
      if (text.current) getSelection()?.selectAllChildren(text.current);
      setOutcome(t({ message: 'Selected', context: 'text, for copying' }));
    }
  }

  return (
    <span className="flex items-center gap-2 rounded-lg bg-sunken py-1 pr-1 pl-3">
      <code
        ref={text}
        className="min-w-0 flex-1 font-mono text-sm wrap-anywhere whitespace-pre-wrap"
      >
        {value}
      </code>
      <ScriptButton variant="quiet" size="small" aria-live="polite" onClick={() => void copy()}>
        {outcome ?? t`Copy`}
        <span className="sr-only">: {label}</span>
      </ScriptButton>
    </span>
  );
}
