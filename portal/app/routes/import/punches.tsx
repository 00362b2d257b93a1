import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  ButtonLink,
  Checkbox,
  DownloadLink,
  EmptyState,
  PageHeader,
} from '../../components/index.ts';
import { onlySite, type SiteOutline } from '../../features/sites/site.ts';
import { useHydrated } from '../../format/use-hydrated.ts';
import { Columns } from '../../features/import/columns.tsx';
import { FileCard } from '../../features/import/file-card.tsx';
import { PUNCH_FIELDS, PunchPreview } from '../../features/import/punch-report.tsx';
import { ImportSite } from '../../features/import/import-site.tsx';
import type { PunchReport } from '../../features/import/report.ts';
import { useImport } from '../../features/import/use-import.ts';
import type { RouteArgs } from '../../server/index.server.ts';

export async function loader(args: RouteArgs): Promise<{ sites: SiteOutline[] }> {
  const { attendance } = args.context;
  // Asks for the role and the code before a file is chosen.
  await (await attendance.download('/imports/punches/template')).text();
  return { sites: await attendance.all('/sites') };
}

function Upload({ sites }: { sites: SiteOutline[] }): ReactElement {
  const { t } = useLingui();
  const job = useImport<PunchReport>('/import/punches/file', { site: onlySite(sites) });
  const isFixed = !useHydrated() || job.progress?.stage === 'saving';
  return (
    <>
      <FileCard
        job={job}
        hint={t`A ZKTeco clock’s attlog file, or CSV or XLSX with employee number, time and direction.`}
      >
        <ImportSite
          job={job}
          sites={sites}
          none={t({ message: 'None', context: 'no site' })}
          hint={t`Only for people who have no site. Everyone else is booked at their own, and in its time zone.`}
        />
        <Checkbox
          label={t`The clock does not record in or out`}
          hint={t`Punches are then paired by each person’s schedule and by plausible lengths.`}
          disabled={isFixed}
          onChange={({ target }) => job.change({ alternate: String(target.checked) })}
        />
      </FileCard>
      <Columns job={job} fields={PUNCH_FIELDS} />
      <PunchPreview job={job} />
    </>
  );
}

export default function ImportPunches(): ReactElement {
  const { t } = useLingui();
  const { sites } = useLoaderData<typeof loader>();
  return (
    <>
      <PageHeader
        title={t`Import punches`}
        description={t`Bring in what a time clock or an earlier system recorded. Nothing is added twice.`}
        actions={<DownloadLink to="/import/punches/file">{t`Template`}</DownloadLink>}
      />
      {sites.length > 0 ? (
        <Upload sites={sites} />
      ) : (
        <EmptyState
          title={t`There is no site yet`}
          action={<ButtonLink to="/sites">{t`Go to the sites`}</ButtonLink>}
        >{t`A site says which time zone a clock runs in. Add one first.`}</EmptyState>
      )}
    </>
  );
}
