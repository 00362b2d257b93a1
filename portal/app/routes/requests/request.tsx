import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  Card,
  DescriptionList,
  hasRole,
  Notice,
  PageHeader,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { localTime } from '../../features/dates/local-time.ts';
import { Span } from '../../features/punches/span.tsx';
import { handleDecision } from '../../features/requests/decisions.server.ts';
import { Decisions } from '../../features/requests/decisions.tsx';
import { Days, StatusBadge } from '../../features/requests/request-table.tsx';
import {
  ALONE,
  SECOND_PERSON,
  titleOf,
  type TimeRequest,
} from '../../features/requests/request.ts';
import { timesheetPath } from '../../features/timesheets/timesheet.ts';
import { paramsOf, type RouteArgs } from '../../server/index.server.ts';

export async function loader(args: RouteArgs): Promise<{ request: TimeRequest; begun: boolean }> {
  const { attendance, clock } = args.context;
  const request = await attendance.get('/requests/{id}', { params: paramsOf(args) });
  if (!request.leave || request.status !== 'approved') return { request, begun: false };
  const own = await attendance.get('/attendances/status');
  const today = localTime(clock.now(), own.timeZone).slice(0, 10);
  return { request, begun: own.id === request.personId && request.from <= today };
}

export const action = handleDecision;

const DECIDED_BY = {
  approved: msg`Approved by`,
  refused: msg`Refused by`,
  withdrawn: msg`Withdrawn by`,
  cancelled: msg`Cancelled by`,
};

export default function RequestPage(): ReactElement {
  const { t, say } = useLingui();
  const { request, begun } = useLoaderData<typeof loader>();
  const { status, correction, decidedAt, approval } = request;
  const { before, after, timeZone = 'UTC' } = correction ?? {};
  const format = useFormat();
  const viewer = useViewer();
  const own = viewer.id === request.personId;

  return (
    <div className="max-w-3xl space-y-5">
      <PageHeader
        title={say(titleOf(request))}
        description={
          !own && (
            <Link to={timesheetPath(request.personId, request.from)}>{request.personName}</Link>
          )
        }
        back={
          own
            ? { to: '/requests', label: t`Requests and leave` }
            : { to: '/queue', label: t`Queue` }
        }
      />
      {status === 'pending' && own && hasRole(viewer, 'hr') && (
        <Notice>
          {request.selfApprovable
            ? say(ALONE)
            : t`Nobody decides their own request. This one needs your manager, or someone else in HR.`}
        </Notice>
      )}
      {status === 'approved' && request.decidedBy === request.personId && (
        <Notice tone="warning">
          {t`${{ name: request.personName }} approved their own check-out, because nobody else could.`}
        </Notice>
      )}
      {status === 'pending' && !own && viewer.id === request.requestedBy && (
        <Notice>{say(SECOND_PERSON)}</Notice>
      )}
      {begun && (
        <Notice>{t`This leave has begun, so only your manager or HR can cancel it.`}</Notice>
      )}
      <Card>
        <DescriptionList
          items={{
            [t`Status`]: <StatusBadge status={status} />,
            [t`When`]: <Days request={request} />,
            [t({ message: 'Recorded', context: 'punches' })]: before && (
              <Span times={before} timeZone={timeZone} />
            ),
            [t`Asked for`]: after && <Span times={after} timeZone={timeZone} day={before?.inAt} />,
            [t`Reason`]: request.reason,
            [t`Asked by`]: `${request.requestedByName}, ${format.dateTime(request.requestedAt)}`,
            ...(approval && {
              [say(DECIDED_BY.approved)]: `${approval.byName}, ${format.dateTime(approval.at)}`,
            }),
            ...(status !== 'pending' && {
              [say(DECIDED_BY[status])]:
                decidedAt && `${request.decidedByName}, ${format.dateTime(decidedAt)}`,
            }),
            [t`Note`]: request.note,
            [t`Punches`]: correction && (before || status === 'approved') && (
              <Link
                to={`/attendances/${request.intervalId}`}
              >{t`See their proof and history`}</Link>
            ),
          }}
        />
      </Card>
      <div className="flex flex-wrap gap-2">
        <Decisions request={request} begun={begun} />
      </div>
    </div>
  );
}
