import { sentences, type Message } from '@muster/i18n';
import { msg, plural, useLingui } from '@muster/i18n/macro';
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
import type { Format } from '../../format/format.ts';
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
  const { t } = useLingui();
  const format = useFormat();
  if (locked && blockers.some(({ kind }) => kind === 'out-of-order')) {
    const [first, last] = [locked.from.slice(0, 7), locked.to.slice(0, 7)];
    const due = month < first ? addMonths(first, -1) : addMonths(last, 1);
    return (
      <Card
        title={t`Another month comes first`}
        description={t`Locked months must follow one another.`}
        actions={
          <ButtonLink
            to={monthPath(site, due)}
          >{t`Open ${{ month: format.month(due) }}`}</ButtonLink>
        }
      />
    );
  }
  if (blockers.some(({ kind }) => kind === 'not-over')) {
    const day = format.date(`${addMonths(month, 1)}-01`);
    return (
      <Card
        title={t`Not over yet`}
        description={t`It can be closed from noon at the site on ${day}, when its last night shift is over.`}
      />
    );
  }
  return (
    <Card
      title={t`${plural(blockerCount, { one: '# to settle', other: '# to settle' })}`}
      description={t`Then the month can be approved.`}
    />
  );
}

function approvedBy({ name, at }: NonNullable<Signature>, format: Format): Message {
  const time = format.dateTime(at);
  return name ? msg`Approved by ${name} on ${time}.` : msg`Approved by someone in HR on ${time}.`;
}

function lockedBy({ name, at }: NonNullable<Signature>, format: Format): Message {
  const time = format.dateTime(at);
  return name ? msg`Locked by ${name} on ${time}.` : msg`Locked by someone in HR on ${time}.`;
}

/** Where a month stands, and the one thing to do next. */
export function NextStep({ period, locked }: Props): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  const editable = hasRole(useViewer(), 'hr');
  const { state, month, site, siteName, digest, exceptionCount } = period;
  const approval = period.approved && approvedBy(period.approved, format);

  if (state === 'locked') {
    const description = sentences(
      approval,
      period.locked && lockedBy(period.locked, format),
      msg`These figures never change, so export them for payroll. A late change becomes an adjustment in the next open month.`,
    );
    return (
      <Card title={t({ message: 'Locked', context: 'month' })} description={say(description)} />
    );
  }
  if (period.blockerCount > 0) return <Blocked period={period} locked={locked} />;
  if (state === 'approved') {
    const lock = editable && (
      <FormDialog
        label={t`Lock the month`}
        submit={t({ message: 'Lock', context: 'month' })}
        variant="primary"
        intent="lock"
        values={{ digest }}
        title={t`Lock ${{ month: format.month(month) }} at ${siteName}?`}
        description={t`This cannot be undone. Later changes become adjustments in the next open month.`}
      />
    );
    return (
      <Card
        title={t({ message: 'Approved', context: 'month' })}
        description={say(sentences(approval, msg`Lock it before you export it for payroll.`))}
        actions={lock}
      />
    );
  }
  const flagged = exceptionCount > 0 && (
    <>
      {' '}
      <Link to={filteredPath('/queue', { ...daysOf(month), site })}>
        {t`Flags that nobody has looked at: ${{ count: format.number(exceptionCount) }}`}
      </Link>
    </>
  );
  return (
    <Card
      title={state === 'changed' ? t`Changed since it was approved` : t`Ready to approve`}
      description={
        <>
          {t`Nothing blocks this month.`}
          {flagged}
        </>
      }
      actions={
        editable && <Form intent="approve" values={{ digest }} submit={t`Approve the figures`} />
      }
    />
  );
}
