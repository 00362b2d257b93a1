import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Form, Notice, SubmitButton, useFormat } from '../../components/index.ts';

const NOUNS = {
  in: 'check-in',
  out: 'check-out',
  pause: 'start of a break',
  resume: 'end of the break',
};

export type PunchIntent = keyof typeof NOUNS;

/** A punch that was pressed, and got no further than a sign-in or a code. */
export interface Unmade {
  personId: string;
  intent: PunchIntent;
  at: string;
}

export function UnmadeNotice({
  unmade: { intent, at, personId },
  timeZone,
}: {
  unmade: Unmade;
  timeZone: string | undefined;
}): ReactElement {
  const when = useFormat().dateTime(at, timeZone);
  return (
    <Notice tone="warning" title={`Your ${NOUNS[intent]} was not recorded`} className="text-left">
      You pressed the button on {when}, but Muster first had to know that it was you. Press it
      again, or correct that day under <Link to="/history">your check-ins</Link>.
      <Form intent="dismiss" values={{ personId }} className="mt-2">
        <SubmitButton variant="secondary" size="small">
          Dismiss
        </SubmitButton>
      </Form>
    </Notice>
  );
}
