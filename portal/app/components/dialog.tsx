import { useLingui } from '@muster/i18n/macro';
import { useId, useLayoutEffect, useRef, type ReactElement, type ReactNode } from 'react';
import { Icon } from './icon.tsx';

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({
  title,
  sheet = false,
  onClose,
  children,
}: {
  title: string;
  /** Rises from the foot of the screen. Not for fields: a phone's keyboard would cover them. */
  sheet?: boolean;
  onClose(): void;
  children: ReactNode;
}): ReactElement {
  const { t } = useLingui();
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();

  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing, rather than only removing it, hands the focus back to the button that opened it.
    return () => element?.close();
  }, []);

  const place = sheet
    ? 'mt-auto w-full rounded-t-2xl'
    : 'mt-[6dvh] w-[calc(100%-2rem)] rounded-2xl sm:mt-[12dvh]';
  return (
    <dialog
      ref={dialog}
      aria-labelledby={titleId}
      closedby={sheet ? 'any' : undefined}
      onClose={(event) => event.target === event.currentTarget && onClose()}
      className={`mx-auto max-h-[85dvh] max-w-md border bg-surface p-5 text-left text-base font-normal whitespace-normal text-ink shadow-2xl sm:p-6 ${place}`}
    >
      <h2 id={titleId} className="mb-3 pr-10 text-xl font-semibold tracking-tight">
        {title}
      </h2>
      {children}
      {/* Last, so that the focus starts in the content. */}
      <button
        type="button"
        aria-label={t({ message: 'Close', context: 'a dialog' })}
        onClick={onClose}
        className="absolute top-3 right-3 grid size-11 place-items-center rounded-lg text-muted hover:bg-sunken sm:top-4 sm:right-4"
      >
        <Icon name="close" />
      </button>
    </dialog>
  );
}
