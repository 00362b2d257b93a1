import type { ReactElement } from 'react';
import { ButtonLink, hasRole, PageHeader, Tabs, useViewer } from '../../components/index.ts';
import { useAttendanceInUse } from '../../components/viewer.ts';
import { filteredPath } from '../lists/filtered-path.ts';
import { StatusBadge } from './status-badge.tsx';
import type { User } from './user.ts';

export function PersonHeader({ user }: { user: User }): ReactElement {
  const usesAttendance = useAttendanceInUse();
  const seesHours = hasRole(useViewer(), 'hr', 'auditor') && usesAttendance;
  return (
    <>
      <PageHeader
        title={user.name}
        description={
          <>
            <span className="mr-2">{user.email}</span> <StatusBadge user={user} />
          </>
        }
        back={{ to: '/people', label: 'People' }}
        actions={
          <>
            {seesHours && (
              <ButtonLink to={`/timesheets/${user.id}`} variant="secondary">
                Timesheet
              </ButtonLink>
            )}
            <ButtonLink to={filteredPath('/audit', { person: user.id })} variant="secondary">
              Audit entries
            </ButtonLink>
          </>
        }
      />
      <Tabs
        label="This person"
        tabs={[
          { to: `/people/${user.id}`, label: 'Profile' },
          { to: `/people/${user.id}/sign-in`, label: 'Sign-in and sessions' },
        ]}
      />
    </>
  );
}
