import type { Message } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import { Button, Notice } from '@muster/ui';
import type { ReactElement } from 'react';
import type { Choice, DraftView } from './track-draft.ts';

const TITLES = {
  restored: msg`Your changes here are not saved yet.`,
  unanswered: msg`This was sent, but no answer came. It may not have been saved.`,
  signedOut: msg`Nothing was done, because your session had ended. Send it again.`,
  incomplete: msg`Not saved yet. Not all that you entered could be put back, so check the form.`,
  clash: msg`Not saved: someone else changed this meanwhile.`,
};

const CHOICES: Record<Choice, Message> = {
  discard: msg`Discard changes`,
  dismiss: msg`Dismiss`,
  mine: msg`Keep mine`,
  theirs: msg`Take theirs`,
};

function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}

/** Says that a form holds something other than what is stored, and offers the ways out. */
export function DraftNotice({ kind, lines = [], choices }: DraftView): ReactElement {
  const { say } = useLingui();
  return (
    <div
      key={kind}
      ref={kind === 'clash' ? takeFocus : undefined}
      tabIndex={-1}
      className="rounded-xl"
      data-draft-notice
    >
      <Notice tone="warning" title={say(TITLES[kind])} className="text-left wrap-anywhere">
        {lines.map(say).map((line) => (
          <p key={line}>{line}</p>
        ))}
        <div className="mt-2 flex flex-wrap gap-2">
          {Object.entries(choices).map(([choice, choose]) => (
            <Button
              key={choice}
              type="button"
              variant="secondary"
              size="small"
              // After React's handler, since filling in has to render between fields.
              onClick={() => queueMicrotask(choose)}
            >
              {say(CHOICES[choice as Choice])}
            </Button>
          ))}
        </div>
      </Notice>
    </div>
  );
}
