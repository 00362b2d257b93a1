import type { Attendance, Identity, Item, Page, Query } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { Link, useLoaderData, useLocation } from 'react-router';
import {
  DataTable,
  DownloadLink,
  EmptyState,
  Filter,
  FilterBar,
  Notice,
  PageHeader,
  useFormat,
} from '../../components/index.ts';
import { auditFilters, isOfAttendance } from '../../features/audit/audit.server.ts';
import { AuditLogCheck } from '../../features/evidence/verification.tsx';
import { badFilter } from '../../features/lists/bad-filter.server.ts';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

type Log = Page<Identity, '/audit'> | Page<Attendance, '/audit'>;

export async function loader({ request, context }: RouteArgs): Promise<Log & { refusal?: string }> {
  const collator = new Intl.Collator(context.language.speech().formatLocale);
  async function read(query: Query<Identity, '/audit'>): Promise<Log> {
    const log = isOfAttendance(request)
      ? await context.attendance.list('/audit', { query })
      : await context.identity.list('/audit', { query });
    log.meta.actions.sort((a, b) => collator.compare(a.what, b.what));
    return log;
  }
  try {
    return await read({ ...listQuery(request), ...auditFilters(request) });
  } catch (error) {
    const { refusal } = badFilter(error, context.say);
    // The choices of the filter come with any page.
    return { ...(await read({ 'page[size]': 1 })), refusal };
  }
}

export default function AuditLog(): ReactElement {
  const { t } = useLingui();
  const { refusal, ...log } = useLoaderData<typeof loader>();
  const format = useFormat();
  const { pathname, search } = useLocation();
  const ofAttendance = pathname.startsWith('/attendance-audit');
  const pageOf = ofAttendance ? '/timesheets' : '/people';
  const person = new URLSearchParams(search).get('person');
  const party = (one: Item<Identity, '/audit'>['target']): ReactNode =>
    one?.isPerson ? <Link to={`${pageOf}/${one.id}`}>{one.name}</Link> : one?.name;
  const actions = log.meta.actions.map(({ action, what }) => ({ value: action, label: what }));
  return (
    <>
      <PageHeader
        title={ofAttendance ? t`Attendance audit log` : t`Audit log`}
        description={
          ofAttendance
            ? t`Requests, decisions, exports and changes to the rules.`
            : t`Every sign-in, and every change to people, apps and the policy.`
        }
        actions={<DownloadLink to={`${pathname}/export${search}`}>{t`Export as CSV`}</DownloadLink>}
      />
      <FilterBar search={t`Name, number or IP address`}>
        <Filter
          name="action"
          label={t`What`}
          className="flex-1 basis-full sm:max-w-48 sm:basis-32"
          options={[{ value: '', label: t`Anything` }, ...actions]}
        />
        <Filter name="from" label={t`From`} type="date" />
        <Filter name="to" label={t`To`} type="date" />
        {person && <input type="hidden" name="person" value={person} />}
      </FilterBar>
      {person && (
        <p className="text-sm text-muted">{t`Only what one person did, or what was done to them.`}</p>
      )}
      {refusal ? (
        <Notice tone="warning">{refusal}</Notice>
      ) : (
        <DataTable
          label={t`Audit log`}
          {...log}
          columns={[
            {
              header: t`What`,
              cell: ({ what, particulars }) => (
                <>
                  {what}
                  <p className="text-sm font-normal wrap-anywhere text-muted md:max-w-64">
                    {particulars}
                  </p>
                </>
              ),
            },
            { header: t`Who`, cell: ({ actor }) => party(actor) },
            { header: t`Concerning`, cell: ({ target }) => party(target) },
            {
              header: t`When`,
              cell: ({ at }) => (
                <time dateTime={at} title={at} className="whitespace-nowrap">
                  {format.dateTime(at)}
                </time>
              ),
            },
            {
              header: t`Address and proof`,
              cell: ({ address, level }) =>
                (address ?? level) && (
                  <>
                    {address}
                    <p className="text-muted">{level}</p>
                  </>
                ),
            },
          ]}
          empty={<EmptyState title={t`Nothing yet`}>{t`Entries appear as people act.`}</EmptyState>}
        />
      )}
      {!ofAttendance && <AuditLogCheck />}
    </>
  );
}
