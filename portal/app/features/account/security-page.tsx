import { RecoveryCodes } from '@muster/ui';
import type { ReactElement, ReactNode } from 'react';
import { Card, Form, PageHeader, SubmitButton, Tabs } from '../../components/index.ts';

const TABS = [
  { to: '/account', label: 'Password' },
  { to: '/account/authenticator', label: 'App' },
  { to: '/account/passkeys', label: 'Passkeys' },
  { to: '/account/recovery-codes', label: 'Recovery' },
];

export function SecurityPage({ children }: { children: ReactNode }): ReactElement {
  return (
    <div className="max-w-2xl space-y-5">
      <PageHeader title="Security" description="How you prove that it is you." />
      <Tabs label="Security" tabs={TABS} />
      {children}
    </div>
  );
}

/** Its page's action takes the intent `saved`. */
export function NewRecoveryCodes({ codes }: { codes: string[] | undefined }): ReactElement | null {
  if (!codes) return null;
  return (
    <Card title="Save your recovery codes">
      <RecoveryCodes codes={codes} />
      <Form intent="saved">
        <SubmitButton wide>I have saved them</SubmitButton>
      </Form>
    </Card>
  );
}
