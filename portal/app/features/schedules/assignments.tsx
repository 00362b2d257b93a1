import type { Attendance, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import {
  Badge,
  ButtonLink,
  Card,
  FormDialog,
  hasRole,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { filteredPath } from '../lists/filtered-path.ts';

export type Assignment = Item<Attendance, '/timesheets/{id}/assignments'>;

interface Props {
  person: { id: string; name: string; employeeNumber: string | null };
  /** Newest first. */
  assignments: Assignment[];
}

function Rows({ person, assignments }: Props): ReactElement {
  const format = useFormat();
  const viewer = useViewer();
  return (
    <ul className="space-y-2 text-sm">
      {assignments.map(
        ({ validFrom, scheduleId, schedule, cycleStart, state, fromFile, locked }) => {
          const name = schedule ?? 'No schedule';
          const when = `from ${format.date(validFrom)}`;
          const recount = state === 'planned' ? '' : ' Days that have passed are counted again.';
          const returns = fromFile
            ? ' It came from a file, and returns when that is applied again.'
            : '';
          return (
            <li key={validFrom} className="flex min-h-9 flex-wrap items-center gap-x-3 gap-y-1">
              <span className="min-w-0 wrap-anywhere">
                {scheduleId && hasRole(viewer, 'hr', 'auditor') ? (
                  <Link to={`/schedules/${scheduleId}`}>{name}</Link>
                ) : (
                  name
                )}{' '}
                {when}
                {cycleStart && (
                  <span className="text-muted"> (day 1: {format.date(cycleStart)})</span>
                )}
              </span>
              {state === 'in-force' && <Badge tone="success">In force</Badge>}
              {state === 'planned' && <Badge>Planned</Badge>}
              {hasRole(viewer, 'hr') && !locked && (
                <FormDialog
                  action="/schedules/assign"
                  intent="withdraw"
                  values={{ personId: person.id, validFrom }}
                  label="Withdraw"
                  fullLabel={`Withdraw: ${name} ${when}`}
                  size="small"
                  title="Withdraw this assignment?"
                  description={`${name} ${when}. ${person.name} keeps what they had before it.${recount}${returns}`}
                />
              )}
            </li>
          );
        },
      )}
    </ul>
  );
}

/** A person's schedules: planned and in force, with the earlier ones folded away. */
export function Assignments({ person, assignments }: Props): ReactElement | null {
  const editable = hasRole(useViewer(), 'hr');
  if (assignments.length === 0) return null;
  const past = assignments.filter(({ state }) => state === 'past');
  const assign = editable && (
    <ButtonLink
      to={filteredPath('/schedules/assign', { search: person.employeeNumber ?? person.name })}
      variant="secondary"
      size="small"
    >
      Assign a schedule
    </ButtonLink>
  );
  return (
    <Card title="Schedules" actions={assign} className="space-y-4 print:hidden">
      <Rows person={person} assignments={assignments.filter((each) => !past.includes(each))} />
      {past.length > 0 && (
        <details>
          <summary className="w-fit rounded-xs py-1 text-sm font-medium text-accent">
            Earlier ones
          </summary>
          <Rows person={person} assignments={past} />
        </details>
      )}
    </Card>
  );
}
