import type { ReactElement } from 'react';
import { ButtonLink, PageHeader, Tabs } from '../../components/index.ts';
import { StatusBadge } from './status-badge.tsx';
import type { User } from './user.ts';

export function PersonHeader({ user }: { user: User }): ReactElement {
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
          <ButtonLink to={`/audit?person=${user.id}&filtered=person`} variant="secondary">
            See their history
          </ButtonLink>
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
