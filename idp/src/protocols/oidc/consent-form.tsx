import { Trans } from '@muster/i18n/macro';
import { Said } from '@muster/i18n/react';
import { Button } from '@muster/ui';
import type { ReactElement, ReactNode } from 'react';
import type { Apps } from '../../access/apps/apps.ts';
import { describeScope } from '../../access/apps/scope-words.ts';

/** Posts `answer` to the page's own address: `allow` or `deny`. */
export function ConsentForm(props: {
  apps: Apps;
  scopes: string[];
  children?: ReactNode;
}): ReactElement {
  return (
    <form method="post" className="space-y-5">
      <ul className="list-disc space-y-1 pl-5">
        {props.scopes.map((scope) => (
          <li key={scope}>
            <Said words={describeScope(props.apps, scope)} />
          </li>
        ))}
      </ul>
      <p className="text-sm text-muted">
        <Trans>
          It has this access whenever you are signed in to it, until you withdraw it in the portal.
        </Trans>
      </p>
      {props.children}
      <div className="grid grid-cols-2 gap-3">
        <Button name="answer" value="deny" variant="secondary">
          <Trans context="consent">Deny</Trans>
        </Button>
        <Button name="answer" value="allow">
          <Trans>Allow</Trans>
        </Button>
      </div>
    </form>
  );
}
