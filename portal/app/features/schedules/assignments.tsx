import type { Attendance, Item } from '@muster/api-client';
import { sentences } from '@muster/i18n';
import { msg, ph, Trans, useLingui } from '@muster/i18n/macro';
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
  const { t, say } = useLingui();
  const format = useFormat();
  const viewer = useViewer();
  return (
    <ul className="space-y-2 text-sm">
      {assignments.map(
        ({ validFrom, scheduleId, schedule, cycleStart, state, fromFile, locked }) => {
          const name = schedule ?? t`No schedule`;
          const date = format.date(validFrom);
          const subject = t`${{ schedule: name }} from ${date}`;
          const link = scheduleId && hasRole(viewer, 'hr', 'auditor') && (
            <Link to={`/schedules/${scheduleId}`}>{name}</Link>
          );
          const effect = sentences(
            `${subject}.`,
            msg`${{ name: person.name }} keeps what they had before it.`,
            state !== 'planned' && msg`Days that have passed are counted again.`,
            fromFile && msg`It came from a file, and returns when that is applied again.`,
          );
          return (
            <li key={validFrom} className="flex min-h-9 flex-wrap items-center gap-x-3 gap-y-1">
              <span className="min-w-0 wrap-anywhere">
                <Trans>
                  {ph({ schedule: link || name })} from {date}
                </Trans>
                {cycleStart && (
                  <span className="text-muted">
                    {' '}
                    {t`(day 1: ${{ date: format.date(cycleStart) }})`}
                  </span>
                )}
              </span>
              {state === 'in-force' && <Badge tone="success">{t`In force`}</Badge>}
              {state === 'planned' && <Badge>{t`Planned`}</Badge>}
              {hasRole(viewer, 'hr') && !locked && (
                <FormDialog
                  action="/schedules/assign"
                  intent="withdraw"
                  values={{ personId: person.id, validFrom }}
                  label={t`Withdraw`}
                  fullLabel={t`Withdraw: ${subject}`}
                  size="small"
                  title={t`Withdraw this assignment?`}
                  description={say(effect)}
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
  const { t } = useLingui();
  const editable = hasRole(useViewer(), 'hr');
  if (assignments.length === 0) return null;
  const past = assignments.filter(({ state }) => state === 'past');
  const assign = editable && (
    <ButtonLink
      to={filteredPath('/schedules/assign', { search: person.employeeNumber ?? person.name })}
      variant="secondary"
      size="small"
    >
      {t`Assign a schedule`}
    </ButtonLink>
  );
  return (
    <Card title={t`Schedules`} actions={assign} className="space-y-4 print:hidden">
      <Rows person={person} assignments={assignments.filter((each) => !past.includes(each))} />
      {past.length > 0 && (
        <details>
          <summary className="w-fit rounded-xs py-1 text-sm font-medium text-accent">
            {t`Earlier ones`}
          </summary>
          <Rows person={person} assignments={past} />
        </details>
      )}
    </Card>
  );
}
