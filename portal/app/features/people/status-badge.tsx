import type { ReactElement } from 'react';
import { Badge } from '../../components/index.ts';
import type { User } from './user.ts';

export function StatusBadge({ user }: { user: User }): ReactElement {
  if (!user.active) return <Badge>Deactivated</Badge>;
  if (!user.claimed) return <Badge tone="info">No password yet</Badge>;
  if (!user.hasSecondFactor) return <Badge tone="warning">No second factor</Badge>;
  return <Badge tone="success">Active</Badge>;
}
