import type { Message } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import type { Strength, Verdict } from './password-strength.ts';

/** A page without a catalogue puts the number in for `missing`, so it can take no plural. */
const verdicts = (missing: number | string): Record<Verdict, Message> => ({
  tooShort: msg({
    message: `Too short: ${missing} more to go`,
    comment: 'The number of characters that a password lacks. The words must fit any number.',
  }),
  veryGuessable: msg`Very easy to guess`,
  guessable: msg`Easy to guess`,
  weak: msg({ message: 'Weak', context: 'password' }),
  good: msg({ message: 'Good', context: 'password' }),
  strong: msg({ message: 'Strong', context: 'password' }),
});

/**
 * Goes below the field for a new password. A page's script may also set `data-score` itself, and
 * take the words from `data-verdicts`, where `#` is the number of missing characters.
 */
export function StrengthMeter({
  score = 0,
  verdict,
  missing = 0,
}: Partial<Strength>): ReactElement {
  const { say } = useLingui();
  const worded = Object.entries(verdicts('#')).map(([code, words]) => [code, say(words)]);
  return (
    <div
      data-score={score}
      data-verdicts={JSON.stringify(Object.fromEntries(worded))}
      className="group mt-2 flex items-center gap-3 data-[score=0]:sr-only"
    >
      <div className="h-1.5 w-24 shrink-0 overflow-hidden rounded-full bg-sunken">
        <div className="h-full w-1/4 bg-danger transition-all group-data-[score=2]:w-1/2 group-data-[score=2]:bg-warning group-data-[score=3]:w-3/4 group-data-[score=3]:bg-success group-data-[score=4]:w-full group-data-[score=4]:bg-success" />
      </div>
      <p aria-live="polite" className="text-sm text-muted">
        {verdict && say(verdicts(missing)[verdict])}
      </p>
    </div>
  );
}
