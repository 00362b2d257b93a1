import type { ReactElement } from 'react';
import { Card, CopyValue, DescriptionList, Notice } from '../../components/index.ts';
import type { App } from './app.ts';
import { viewOf } from './kinds/index.ts';

export function NewSecret({ secret }: { secret: string }): ReactElement {
  return (
    <div className="space-y-4">
      <Notice tone="warning" title="Copy the client secret now">
        Muster keeps only its hash, and cannot show it again.
      </Notice>
      <DescriptionList
        items={{ 'Client secret': <CopyValue label="Client secret" value={secret} /> }}
      />
    </div>
  );
}

export function ValuesCard({ app }: { app: App }): ReactElement {
  const view = viewOf(app.kind);
  const values = Object.entries(view?.values(app) ?? {});
  return (
    <Card title="Values to paste" description="Enter these in the app’s own settings.">
      {app.clientSecret && <NewSecret secret={app.clientSecret} />}
      <DescriptionList
        items={Object.fromEntries(
          values.map(([label, value]) => [
            label,
            <CopyValue key={label} label={label} value={value} />,
          ]),
        )}
      />
      {view?.Help && <view.Help app={app} />}
    </Card>
  );
}
