import { ph, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { hasRole, PageHeader, Tabs, useViewer } from '../../components/index.ts';
import { sitePath, type Site } from './site.ts';

export function SiteHeader({ site, actions }: { site: Site; actions?: ReactNode }): ReactElement {
  const { t } = useLingui();
  const isAdmin = hasRole(useViewer(), 'admin');
  const path = sitePath(site.key);
  const people = isAdmin ? <Link to="/people">{t`People`}</Link> : t`People`;
  return (
    <>
      <PageHeader
        title={site.name}
        description={
          <Trans>
            An admin puts people here under {people}. Files and directories call this site “
            {ph({ key: site.key })}”.
          </Trans>
        }
        back={{ to: '/sites', label: t`Sites` }}
        actions={actions}
      />
      <Tabs
        label={t`Site`}
        tabs={[
          { to: path, label: t`Rules` },
          { to: `${path}/holidays`, label: t`Holidays` },
        ]}
      />
    </>
  );
}
