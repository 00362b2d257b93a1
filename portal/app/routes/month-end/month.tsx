import { msg, ph, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import { ButtonLink, Notice, PageHeader, Stat, useFormat } from '../../components/index.ts';
import { daysOf } from '../../features/dates/dates.ts';
import { filteredPath } from '../../features/lists/filtered-path.ts';
import { Blockers } from '../../features/month-end/blockers.tsx';
import { NextStep } from '../../features/month-end/next-step.tsx';
import { monthPath, type Period } from '../../features/month-end/period.ts';
import type { SiteOutline } from '../../features/sites/site.ts';
import { ExportDialog } from '../../features/timesheets/export-dialog.tsx';
import { MonthLinks } from '../../features/timesheets/month-links.tsx';
import { timesheetPath } from '../../features/timesheets/timesheet.ts';
import { Totals } from '../../features/timesheets/totals.tsx';
import { formAction, paramsOf, type RouteArgs } from '../../server/index.server.ts';

export async function loader(
  args: RouteArgs,
): Promise<{ period: Period; locked: SiteOutline['locked'] }> {
  const { attendance } = args.context;
  const params = paramsOf(args, 'key', 'month');
  const period = await attendance.get('/sites/{key}/months/{month}', { params, bulk: true });
  const { locked } = await attendance.get('/sites/{key}', { params: paramsOf(args, 'key') });
  return { period, locked };
}

export const action = formAction(({ attendance }, args) => {
  const params = paramsOf(args, 'key', 'month');
  return {
    async approve({ text }) {
      await attendance.post('/sites/{key}/months/{month}/approve', {
        params,
        body: { digest: text('digest') },
        bulk: true,
      });
      return { message: msg`The month was approved.` };
    },
    async lock({ text }) {
      await attendance.post('/sites/{key}/months/{month}/lock', {
        params,
        query: { digest: text('digest') },
        bulk: true,
      });
      return { message: msg`The month was locked.` };
    },
  };
});

function Siteless({ period: { siteless, month } }: { period: Period }): ReactElement | null {
  const { t } = useLingui();
  if (siteless.length === 0) return null;
  const people = (
    <>
      {siteless.map(({ id, name }, index) => (
        <span key={id}>
          {index > 0 && ', '}
          <Link to={timesheetPath(id, month)}>{name}</Link>
        </span>
      ))}
    </>
  );
  return (
    <Notice tone="warning" title={t`Some hours belong to no site`}>
      <Trans>
        No site’s month holds them; only the export of all sites does. For the days to come, an
        admin can set the site of {people}.
      </Trans>
    </Notice>
  );
}

function SelfDecided({ period: { selfDecided } }: { period: Period }): ReactElement | null {
  const { t } = useLingui();
  const format = useFormat();
  if (selfDecided.length === 0) return null;
  return (
    <Notice title={t`Decided without a second person, as there was none`}>
      {selfDecided.map(({ personId, personName, date, requestId }) => (
        <p key={personId + date + requestId}>
          {requestId ? (
            <Trans>
              {personName}, {ph({ date: format.date(date) })}:{' '}
              <Link to={`/requests/${requestId}`}>approved their own check-out</Link>.
            </Trans>
          ) : (
            t`${personName}, ${{ date: format.date(date) }}: accepted their own missing check-out, with no hours.`
          )}
        </p>
      ))}
    </Notice>
  );
}

export default function Month(): ReactElement {
  const { t } = useLingui();
  const { period, locked } = useLoaderData<typeof loader>();
  const format = useFormat();
  const { site, siteName, month, adjustments } = period;
  const actions = (
    <>
      <ButtonLink to={filteredPath('/timesheets', { site }, { month })} variant="secondary">
        {t`See the timesheets`}
      </ButtonLink>
      <ExportDialog
        {...daysOf(month)}
        site={site}
        variant={period.state === 'locked' ? 'primary' : 'secondary'}
      />
    </>
  );
  return (
    <>
      <PageHeader
        title={siteName}
        back={{ to: '/month-end', label: t`Month end` }}
        actions={actions}
      />
      <MonthLinks month={month} pathOf={(other) => monthPath(site, other)} />
      <NextStep period={period} locked={locked} />
      <Blockers period={period} />
      <Siteless period={period} />
      <SelfDecided period={period} />
      <Totals totals={period.totals}>
        <Stat
          label={t`People`}
          value={format.number(period.people)}
          hint={
            adjustments > 0 &&
            t`Adjustments for locked days: ${{ count: format.number(adjustments) }}`
          }
        />
      </Totals>
    </>
  );
}
