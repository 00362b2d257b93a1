import { unlessAbsent, type PortalContext } from '../../server/index.server.ts';
import type { SiteOutline } from './site.ts';

/** For the pages that also serve an IdP that runs alone, where it gives undefined. */
export function loadSites({ attendance }: PortalContext): Promise<SiteOutline[] | undefined> {
  return unlessAbsent(attendance.all('/sites'));
}
