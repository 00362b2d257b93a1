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
  STATUSES,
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

export default function RequestPage(): ReactElement {
  const { request, begun } = useLoaderData<typeof loader>();
  const { status, correction, decidedAt, approval } = request;
  const { before, after, timeZone = 'UTC' } = correction ?? {};
  const format = useFormat();
  const viewer = useViewer();
  const own = viewer.id === request.personId;

  return (
    <div className="max-w-3xl space-y-5">
      <PageHeader
        title={titleOf(request)}
        description={
          !own && (
            <Link to={timesheetPath(request.personId, request.from)}>{request.personName}</Link>
          )
        }
        back={
          own ? { to: '/requests', label: 'Requests and leave' } : { to: '/queue', label: 'Queue' }
        }
      />
      {status === 'pending' && own && hasRole(viewer, 'hr') && (
        <Notice>
          {request.selfApprovable
            ? ALONE
            : 'Nobody decides their own request. This one needs your manager, or someone else in HR.'}
        </Notice>
      )}
      {status === 'approved' && request.decidedBy === request.personId && (
        <Notice tone="warning">
          {request.personName} approved their own check-out, because nobody else could.
        </Notice>
      )}
      {status === 'pending' && !own && viewer.id === request.requestedBy && (
        <Notice>{SECOND_PERSON}</Notice>
      )}
      {begun && <Notice>This leave has begun, so only your manager or HR can cancel it.</Notice>}
      <Card>
        <DescriptionList
          items={{
            Status: <StatusBadge status={status} />,
            When: <Days request={request} />,
            Recorded: before && <Span times={before} timeZone={timeZone} />,
            'Asked for': after && <Span times={after} timeZone={timeZone} day={before?.inAt} />,
            Reason: request.reason,
            'Asked by': `${request.requestedByName}, ${format.dateTime(request.requestedAt)}`,
            ...(approval && {
              'Approved by': `${approval.byName}, ${format.dateTime(approval.at)}`,
            }),
            [`${STATUSES[status][0]} by`]:
              decidedAt && `${request.decidedByName}, ${format.dateTime(decidedAt)}`,
            Note: request.note,
            Punches: correction && (before || status === 'approved') && (
              <Link to={`/attendances/${request.intervalId}`}>See their proof and history</Link>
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
