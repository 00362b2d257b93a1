import { Button, Notice } from '@muster/ui';
import type { ReactElement } from 'react';
import type { DraftView } from './track-draft.ts';

const TITLES = {
  restored: 'Your changes here are not saved yet.',
  unanswered: 'This was sent, but no answer came. It may not have been saved.',
  signedOut: 'Nothing was done, because your session had ended. Send it again.',
  incomplete: 'Not saved yet. Not all that you entered could be put back, so check the form.',
  clash: 'Not saved: someone else changed this meanwhile.',
};

function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}

/** Says that a form holds something other than what is stored, and offers the ways out. */
export function DraftNotice({ kind, lines = [], choices }: DraftView): ReactElement {
  return (
    <div
      key={kind}
      ref={kind === 'clash' ? takeFocus : undefined}
      tabIndex={-1}
      className="rounded-xl"
      data-draft-notice
    >
      <Notice tone="warning" title={TITLES[kind]} className="text-left wrap-anywhere">
        {lines.map((line) => (
          <p key={line}>{line}</p>
        ))}
        <div className="mt-2 flex flex-wrap gap-2">
          {Object.entries(choices).map(([label, choose]) => (
            <Button
              key={label}
              type="button"
              variant="secondary"
              size="small"
              // After React's handler, since filling in has to render between fields.
              onClick={() => queueMicrotask(choose)}
            >
              {label}
            </Button>
          ))}
        </div>
      </Notice>
    </div>
  );
}
