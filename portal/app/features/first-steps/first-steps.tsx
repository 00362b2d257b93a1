import { Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Badge, ButtonLink, Card, hasRole, useViewer } from '../../components/index.ts';
import { isNamed, useAttendanceInUse, useOrganisation } from '../../components/viewer.ts';

export interface Step {
  label: string;
  hint: string;
  to: string;
  done: boolean;
}

export function FirstSteps({ steps }: { steps: Step[] }): ReactElement {
  const { t } = useLingui();
  const hr = hasRole(useViewer(), 'hr');
  const usesAttendance = useAttendanceInUse();
  return (
    <Card title={t`First steps`}>
      <ol className="divide-y">
        {steps.map(({ label, hint, to, done }) => (
          <li key={to} className="flex items-center justify-between gap-3 py-3 first:pt-0">
            <div>
              <Link to={to} className="font-semibold text-accent underline underline-offset-2">
                {label}
              </Link>
              <p className="text-sm text-muted">{hint}</p>
            </div>
            {done && (
              <Badge tone="success">{t({ message: 'Done', context: 'a step is complete' })}</Badge>
            )}
          </li>
        ))}
      </ol>
      <p className="text-sm text-muted">
        {hr && usesAttendance ? (
          <Trans>
            Later, <Link to="/apps">connect your apps</Link>, and{' '}
            <Link to="/schedules">add schedules</Link> to see lateness and balances.
          </Trans>
        ) : (
          <Trans>
            Later, <Link to="/apps">connect your apps</Link>.
          </Trans>
        )}
      </p>
    </Card>
  );
}

/** Links Today to the list. The list needs step-up, so this checks only two of its steps. */
export function FirstStepsLink({ siteless }: { siteless: boolean }): ReactElement | null {
  const { t } = useLingui();
  const [viewer, organisation] = [useViewer(), useOrganisation()];
  const due = !isNamed(organisation) || (siteless && hasRole(viewer, 'hr'));
  if (!due || !hasRole(viewer, 'admin')) return null;
  return (
    <Card
      title={t`New here?`}
      description={t`Make Muster ready for your staff.`}
      actions={<ButtonLink to="/overview" variant="secondary">{t`First steps`}</ButtonLink>}
    />
  );
}
