import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { hasRole, PageHeader, Tabs, useViewer } from '../../components/index.ts';
import { sitePath, type Site } from './site.ts';

export function SiteHeader({ site, actions }: { site: Site; actions?: ReactNode }): ReactElement {
  const isAdmin = hasRole(useViewer(), 'admin');
  const path = sitePath(site.key);
  return (
    <>
      <PageHeader
        title={site.name}
        description={
          <>
            An admin puts people here under {isAdmin ? <Link to="/people">People</Link> : 'People'}.
            Files and directories call this site “{site.key}”.
          </>
        }
        back={{ to: '/sites', label: 'Sites' }}
        actions={actions}
      />
      <Tabs
        label="Site"
        tabs={[
          { to: path, label: 'Rules' },
          { to: `${path}/holidays`, label: 'Holidays' },
        ]}
      />
    </>
  );
}
