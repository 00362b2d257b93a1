import { msg, useLingui } from '@muster/i18n/macro';
import { buttonClass } from '@muster/ui';
import { useState, type ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import { challengeIn, type Challenge } from '../../../src/api/challenge.ts';
import { localPath } from '../../../src/http/locations.ts';
import { refusal, type RouteArgs } from '../../server/index.server.ts';
import { Message } from '../../shell/message.tsx';
import { ProofButton } from '../../step-up/proof-button.tsx';

interface Data {
  challenge: Challenge;
  file: string;
  back: string;
}

export function loader({ request, context }: RouteArgs): Data {
  const query = new URL(request.url).searchParams;
  const challenge = challengeIn(query);
  if (!challenge) throw refusal(404, 'not_found', msg`There is nothing to confirm.`);
  const path = (name: string): string => localPath(query.get(name), context.urls.portalUrl);
  return { challenge, file: path('returnTo'), back: path('back') };
}

/** Where a download waits for its proof: a file has no page to show the dialog on. */
export default function ConfirmDownload(): ReactElement {
  const { t } = useLingui();
  const { challenge, file, back } = useLoaderData<typeof loader>();
  const [started, setStarted] = useState(false);
  function start(): void {
    setStarted(true);
    location.assign(file);
  }
  const title = started ? t`Your download has started` : t`This download needs a code`;
  return (
    <Message title={title}>
      <title>{`${title} · Muster`}</title>
      {!started && <ProofButton challenge={challenge} returnTo={file} onProven={start} />}
      <Link to={back} className={buttonClass({ variant: 'secondary' })}>
        {t`Go back`}
      </Link>
    </Message>
  );
}
