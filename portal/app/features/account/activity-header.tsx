import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { PageHeader, Tabs } from '../../components/index.ts';

const TABS = [
  { to: '/activity', label: msg`Your sessions` },
  { to: '/activity/history', label: msg`Security history` },
];

export function ActivityHeader({ actions }: { actions?: ReactNode }): ReactElement {
  const { t, say } = useLingui();
  return (
    <>
      <PageHeader
        title={t`Activity`}
        description={t`If you do not recognise something here, change your password.`}
        actions={actions}
      />
      <Tabs label={t`Activity`} tabs={TABS.map(({ to, label }) => ({ to, label: say(label) }))} />
    </>
  );
}
