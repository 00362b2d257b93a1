import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { refusal } from '../../src/api/refusal.ts';
import type { PortalContext } from '../../src/context.ts';
import type { Role } from '../components/viewer.ts';

const NEEDS: Record<Role, Message> = {
  admin: msg`This needs the admin role.`,
  hr: msg`This needs the HR role.`,
  auditor: msg`This needs the auditor role.`,
};

/** For a page that is only a form: the service would refuse it too, but after it was filled in. */
export async function requireRole({ identity }: PortalContext, role: Role): Promise<void> {
  const { roles } = await identity.get('/users/me');
  if (!roles.includes(role)) throw refusal(403, 'insufficient_role', NEEDS[role]);
}
