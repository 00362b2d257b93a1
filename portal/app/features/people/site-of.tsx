import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Badge } from '../../components/index.ts';
import { isUnknownSite, siteName, type Sites } from './user.ts';

/** A person's site by its name, or what they have in its place. */
export function SiteOf({ sites, site }: { sites: Sites; site: string }): ReactElement {
  const { t } = useLingui();
  return (
    <>
      {siteName(sites, site)}{' '}
      {isUnknownSite(sites, site) && <Badge tone="warning">{t`No such site`}</Badge>}
    </>
  );
}
