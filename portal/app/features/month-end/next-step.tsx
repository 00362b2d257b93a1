import type { ReactElement } from 'react';
import { Link } from 'react-router';
import {
  ButtonLink,
  Card,
  Form,
  FormDialog,
  hasRole,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { addMonths, daysOf } from '../dates/dates.ts';
import { filteredPath } from '../lists/filtered-path.ts';
import type { SiteOutline } from '../sites/site.ts';
import { monthPath, type Period, type Signature } from './period.ts';

interface Props {
  period: Period;
  /** The site's locked days. */
  locked: SiteOutline['locked'];
}

function Blocked({ period: { site, month, blockers, blockerCount }, locked }: Props): ReactElement {
  const format = useFormat();
  if (locked && blockers.some(({ kind }) => kind === 'out-of-order')) {
    const [first, last] = [locked.from.slice(0, 7), locked.to.slice(0, 7)];
    const due = month < first ? addMonths(first, -1) : addMonths(last, 1);
    return (
      <Card
        title="Another month comes first"
        description="Locked months must follow one another."
        actions={<ButtonLink to={monthPath(site, due)}>Open {format.month(due)}</ButtonLink>}
      />
    );
  }
  if (blockers.some(({ kind }) => kind === 'not-over')) {
    const day = format.date(`${addMonths(month, 1)}-01`);
    return (
      <Card
        title="Not over yet"
        description={`It can be closed from noon at the site on ${day}, when its last night shift is over.`}
      />
    );
  }
  return (
    <Card
      title={`${format.number(blockerCount)} to settle`}
      description="Then the month can be approved."
    />
  );
}

/** Where a month stands, and the one thing to do next. */
export function NextStep({ period, locked }: Props): ReactElement {
  const format = useFormat();
  const editable = hasRole(useViewer(), 'hr');
  const { state, month, site, siteName, digest, exceptionCount } = period;
  const signed = (verb: string, by: Signature): string =>
    by ? `${verb} by ${by.name ?? 'someone in HR'} on ${format.dateTime(by.at)}. ` : '';
  const approval = signed('Approved', period.approved);

  if (state === 'locked') {
    const description = `${approval}${signed('Locked', period.locked)}These figures never change, so export them for payroll. A late change becomes an adjustment in the next open month.`;
    return <Card title="Locked" description={description} />;
  }
  if (period.blockerCount > 0) return <Blocked period={period} locked={locked} />;
  if (state === 'approved') {
    const lock = editable && (
      <FormDialog
        label="Lock the month"
        submit="Lock"
        variant="primary"
        intent="lock"
        values={{ digest }}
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
      <Link to={filteredPath('/queue', { ...daysOf(month), site })}>
        Flags that nobody has looked at: {format.number(exceptionCount)}
      </Link>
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
