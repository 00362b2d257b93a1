import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { DownloadLink, PageHeader } from '../../components/index.ts';
import { Columns } from '../../features/import/columns.tsx';
import { FileCard } from '../../features/import/file-card.tsx';
import { PERSON_FIELDS } from '../../features/import/people-columns.tsx';
import { PeoplePreview } from '../../features/import/people-report.tsx';
import { ImportSite } from '../../features/import/import-site.tsx';
import type { PeopleReport } from '../../features/import/report.ts';
import { useImport } from '../../features/import/use-import.ts';
import { onlySite, type SiteOutline } from '../../features/sites/site.ts';
import { loadSites } from '../../features/sites/sites.server.ts';
import type { RouteArgs } from '../../server/index.server.ts';

export async function loader({ context }: RouteArgs): Promise<{ sites: SiteOutline[] }> {
  // Asks for the role and the code before a file is chosen.
  await (await context.identity.download('/imports/people/template')).text();
  return { sites: (await loadSites(context)) ?? [] };
}

export default function ImportPeople(): ReactElement {
  const { t } = useLingui();
  const { sites } = useLoaderData<typeof loader>();
  const job = useImport<PeopleReport>('/import/people/file', { site: onlySite(sites) });
  return (
    <>
      <PageHeader
        title={t`Import people`}
        description={t`Create and update many people at once, with a preview first.`}
        actions={<DownloadLink to="/import/people/file">{t`Template`}</DownloadLink>}
      />
      <FileCard
        job={job}
        hint={t`CSV or XLSX from HR, Entra ID, Google Workspace or Okta, or all the files of Keycloak’s export.`}
        multiple
      >
        {sites.length > 0 && (
          <ImportSite
            job={job}
            sites={sites}
            none={t`No site`}
            hint={t`For everyone who would have none.`}
          />
        )}
      </FileCard>
      <Columns job={job} fields={PERSON_FIELDS} />
      <PeoplePreview job={job} sites={sites} />
    </>
  );
}
