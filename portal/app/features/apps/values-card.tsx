import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Card, CopyValue, DescriptionList, Notice } from '../../components/index.ts';
import type { App } from './app.ts';
import { viewOf } from './kinds/index.ts';

export function NewSecret({ secret }: { secret: string }): ReactElement {
  const { t } = useLingui();
  return (
    <div className="space-y-4">
      <Notice
        tone="warning"
        title={t`Copy the client secret now`}
      >{t`Muster keeps only its hash, and cannot show it again.`}</Notice>
      <DescriptionList
        items={{ [t`Client secret`]: <CopyValue label={t`Client secret`} value={secret} /> }}
      />
    </div>
  );
}

export function ValuesCard({ app }: { app: App }): ReactElement {
  const { t, say } = useLingui();
  const view = viewOf(app.kind);
  const values = (view?.values(app) ?? []).filter((value) => value !== false);
  return (
    <Card title={t`Values to paste`} description={t`Enter these in the app’s own settings.`}>
      {app.clientSecret && <NewSecret secret={app.clientSecret} />}
      <DescriptionList
        items={Object.fromEntries(
          values.map(([label, value]) => [
            say(label),
            <CopyValue key={say(label)} label={say(label)} value={value} />,
          ]),
        )}
      />
      {view?.Help && <view.Help app={app} />}
    </Card>
  );
}
