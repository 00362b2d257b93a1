import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  ButtonLink,
  Card,
  Form,
  FormDialog,
  hasRole,
  Notice,
  PageHeader,
  Stat,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { daysOf } from '../../features/dates/dates.ts';
import { Blockers, type Blocker } from '../../features/month-end/blockers.tsx';
import { ExportDialog } from '../../features/timesheets/export-dialog.tsx';
import { MonthLinks } from '../../features/timesheets/month-links.tsx';
import type { Figures } from '../../features/timesheets/timesheet.ts';
import { Totals } from '../../features/timesheets/totals.tsx';
import { handleForm, param, type FormAnswer, type RouteArgs } from '../../server/index.server.ts';

type Signature = { name: string | null; at: string } | null;

interface Period {
  site: string;
  siteName: string;
  month: string;
  state: 'open' | 'approved' | 'changed' | 'locked';
  approved: Signature;
  locked: Signature;
  people: number;
  totals: Figures;
  adjustments: number;
  blockers: Blocker[];
  blockerCount: number;
  exceptionCount: number;
  siteless: { id: string; name: string }[];
  digest: string;
}

/** Each of these calls goes through everyone at the site. */
const PATIENTLY = { timeoutMs: 300_000 };

const pathOf = (args: RouteArgs): string =>
  `/sites/${param(args, 'key')}/months/${param(args, 'month')}`;

export function loader(args: RouteArgs): Promise<Period> {
  return args.context.attendance.get(pathOf(args), {}, PATIENTLY);
}

export function action(args: RouteArgs): FormAnswer {
  const { attendance } = args.context;
  return handleForm(args, {
    async accept({ text, optional }) {
      const exception = {
        personId: text('personId'),
        date: text('date'),
        flag: 'missing-check-out',
      };
      await attendance.post('/exceptions/accept', { ...exception, note: optional('note') });
      return { message: 'The day stands as it is.' };
    },
    async approve({ text }) {
      await attendance.post(`${pathOf(args)}/approve`, { digest: text('digest') }, PATIENTLY);
      return { message: 'The month was approved.' };
    },
    async lock() {
      await attendance.post(`${pathOf(args)}/lock`, {}, PATIENTLY);
      return { message: 'The month was locked.' };
    },
  });
}

function NextStep({ period, editable }: { period: Period; editable: boolean }): ReactElement {
  const format = useFormat();
  const { state, blockerCount, month, siteName, digest, exceptionCount } = period;
  const signed = (verb: string, by: Signature): string =>
    by ? `${verb} by ${by.name ?? 'someone in HR'} on ${format.dateTime(by.at)}. ` : '';
  const approval = signed('Approved', period.approved);

  if (state === 'locked') {
    const description = `${approval}${signed('Locked', period.locked)}These figures never change; a late change becomes an adjustment in the next open month.`;
    return <Card title="Locked" description={description} />;
  }
  if (blockerCount > 0) {
    return (
      <Card title={`${blockerCount} to settle`} description="Then the month can be approved." />
    );
  }
  if (state === 'approved') {
    const lock = editable && (
      <FormDialog
        label="Lock the month"
        variant="primary"
        intent="lock"
        title={`Lock ${format.month(month)} at ${siteName}?`}
        description="This cannot be undone. Later changes become adjustments in the next open month."
      />
    );
    return (
      <Card
        title="Approved"
        description={`${approval}Lock it before you export it for payroll.`}
        actions={lock}
      />
    );
  }
  const flagged = exceptionCount > 0 && (
    <>
      {' '}
      Lateness, absence and other flags that nobody has looked at:{' '}
      <Link to={`/queue?${new URLSearchParams({ ...daysOf(month), site: period.site })}&filtered`}>
        {exceptionCount}
      </Link>
      .
    </>
  );
  return (
    <Card
      title={state === 'changed' ? 'Changed since it was approved' : 'Ready to approve'}
      description={<>Nothing blocks this month.{flagged}</>}
      actions={
        editable && <Form intent="approve" values={{ digest }} submit="Approve the figures" />
      }
    />
  );
}

export default function Month(): ReactElement {
  const period = useLoaderData<typeof loader>();
  const editable = hasRole(useViewer(), 'hr');
  const { site, siteName, month, adjustments } = period;
  const key = encodeURIComponent(site);
  const actions = (
    <>
      <ButtonLink to={`/timesheets?month=${month}&site=${key}&filtered`} variant="secondary">
        See the timesheets
      </ButtonLink>
      <ExportDialog {...daysOf(month)} sites={[{ key: site, name: siteName }]} />
    </>
  );
  return (
    <>
      <PageHeader
        title={siteName}
        back={{ to: '/month-end', label: 'Month end' }}
        actions={actions}
      />
      <MonthLinks month={month} pathOf={(other) => `/month-end/${key}/${other}`} />
      <Totals totals={period.totals}>
        <Stat
          label="People"
          value={period.people}
          hint={adjustments > 0 && `Adjustments for locked days: ${adjustments}`}
        />
      </Totals>
      {period.siteless.length > 0 && (
        <Notice tone="warning" title="Some hours belong to no site">
          No site’s month holds them; only the export of all sites does. An admin can set the site
          of{' '}
          {period.siteless.map(({ id, name }, index) => (
            <span key={id}>
              {index > 0 && ', '}
              <Link to={`/timesheets/${id}?month=${month}`}>{name}</Link>
            </span>
          ))}
          .
        </Notice>
      )}
      <NextStep period={period} editable={editable} />
      <Blockers blockers={period.blockers} count={period.blockerCount} editable={editable} />
    </>
  );
}
