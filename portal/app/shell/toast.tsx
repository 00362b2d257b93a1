import { useLingui } from '@muster/i18n/macro';
import { useEffect, useEffectEvent, useState, type ReactElement } from 'react';
import type { FlashMessage } from '../../src/http/flash.ts';
import { Icon } from '../components/icon.tsx';

const SHOWN_MS = 6000;

/** The last flash message. A success disappears by itself; an error stays until it is dismissed. */
export function Toast({
  flash,
  outdated,
}: {
  flash: FlashMessage | undefined;
  /** The person has gone on to send something else. */
  outdated: boolean;
}): ReactElement {
  const { t } = useLingui();
  const [last, setLast] = useState(flash);
  const [dismissed, setDismissed] = useState<string>();
  if (flash && flash.id !== last?.id) setLast(flash);

  const dismiss = useEffectEvent(() => setDismissed(last?.id));
  useEffect(() => {
    if (outdated) dismiss();
  }, [outdated]);

  useEffect(() => {
    if (last?.tone !== 'success') return;
    const timer = setTimeout(() => setDismissed(last.id), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [last]);

  return (
    <div
      role="status"
      className="pointer-events-none fixed inset-x-4 bottom-[calc(4.5rem+env(safe-area-inset-bottom))] z-20 flex justify-center lg:bottom-8 lg:left-68 print:hidden"
    >
      {last && last.id !== dismissed && (
        <div className="flex max-w-lg items-center gap-3 rounded-xl bg-ink py-1.5 pr-1.5 pl-4 text-sm font-medium text-canvas shadow-lg">
          <Icon name={last.tone === 'success' ? 'check' : 'alert'} />
          <p className="min-w-0">{last.text}</p>
          <button
            aria-label={t`Dismiss`}
            className="pointer-events-auto grid size-9 shrink-0 place-items-center rounded-lg outline-canvas -outline-offset-2"
            onClick={() => setDismissed(last.id)}
          >
            <Icon name="close" className="size-4" />
          </button>
        </div>
      )}
    </div>
  );
}
