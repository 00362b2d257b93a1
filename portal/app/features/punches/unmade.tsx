import { msg, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Form, Notice, SubmitButton, useFormat } from '../../components/index.ts';

const TITLES = {
  in: msg`Your check-in was not recorded`,
  out: msg`Your check-out was not recorded`,
  pause: msg`Your start of a break was not recorded`,
  resume: msg`Your end of the break was not recorded`,
};

export type PunchIntent = keyof typeof TITLES;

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
  const { t, say } = useLingui();
  const when = useFormat().dateTime(at, timeZone);
  return (
    <Notice tone="warning" title={say(TITLES[intent])} className="text-left">
      <Trans>
        You pressed the button on {when}, but Muster first had to know that it was you. Press it
        again, or correct that day under <Link to="/history">your check-ins</Link>.
      </Trans>
      <Form intent="dismiss" values={{ personId }} className="mt-2">
        <SubmitButton variant="secondary" size="small">
          {t`Dismiss`}
        </SubmitButton>
      </Form>
    </Notice>
  );
}
