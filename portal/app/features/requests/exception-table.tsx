import type { Attendance, Item, Page } from '@muster/api-client';
import { useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { Badge, ButtonLink, DataTable, useFormat, useViewer } from '../../components/index.ts';
import { FLAGS, timesheetPath } from '../timesheets/timesheet.ts';
import { AcceptDay } from './accept-day.tsx';
import { mayDecideFor } from './request.ts';

type Exception = Item<Attendance, '/exceptions'>;

function Actions({ exception }: { exception: Exception }): ReactElement | null {
  const { t, say } = useLingui();
  const { personId, personName, date, flag, intervalId } = exception;
  const about = `${say(FLAGS[flag][0])}, ${personName}, ${useFormat().date(date)}`;
  const viewer = useViewer();
  const mayDecide = mayDecideFor(viewer, personId);
  // Anyone can ask about their own day, but someone else accepts it wherever there is someone.
  if (!mayDecide && personId !== viewer.id) return null;
  const link = (label: string, to: string): ReactElement => (
    <ButtonLink to={to} variant="secondary" size="small" aria-label={`${label}: ${about}`}>
      {label}
    </ButtonLink>
  );
  const day = `person=${personId}&date=${date}`;
  return (
    <>
      {flag === 'absent' && link(t`Enter leave`, `/requests/leave?${day}`)}
      {link(
        t({ message: 'Correct', context: 'verb' }),
        `/corrections/new?${intervalId ? `interval=${intervalId}` : day}`,
      )}
      {(mayDecide || exception.selfAcceptable) && <AcceptDay {...exception} />}
    </>
  );
}

export function ExceptionTable({
  page,
  empty,
}: {
  page: Page<Attendance, '/exceptions'>;
  empty: ReactNode;
}): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  return (
    <DataTable
      label={t`Flagged days`}
      {...page}
      empty={empty}
      columns={[
        {
          header: t`Person`,
          cell: ({ personId, personName, date }) => (
            <Link to={timesheetPath(personId, date)}>{personName}</Link>
          ),
        },
        {
          header: t`Day`,
          cell: ({ date, intervalId }) =>
            intervalId ? (
              <Link to={`/attendances/${intervalId}`}>{format.date(date)}</Link>
            ) : (
              format.date(date)
            ),
        },
        {
          header: t({ message: 'Flag', context: 'day' }),
          cell: ({ flag, lateMinutes }) => (
            <>
              <Badge tone={FLAGS[flag][1]}>{say(FLAGS[flag][0])}</Badge>{' '}
              {flag === 'late' && format.duration(lateMinutes)}
            </>
          ),
        },
        { header: t`Actions`, kind: 'actions', cell: (row) => <Actions exception={row} /> },
      ]}
    />
  );
}
