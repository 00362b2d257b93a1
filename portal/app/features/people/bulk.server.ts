import type { Body, Identity } from '@muster/api-client';
import { formatFor } from '../../format/hydration.ts';
import { fieldError, formAction, type Fields } from '../../server/index.server.ts';
import { personIn } from './people.server.ts';
import { countPeople } from './user.ts';

/** The action behind `BulkBar`. */
export const bulkAction = formAction((context, args) => {
  const { request } = args;
  const format = formatFor(args);
  const idsIn = (fields: Fields): string[] => fields.text('ids').split(',');

  const send = async (body: Body<Identity, '/users/bulk'>): Promise<number> =>
    (await context.identity.post('/users/bulk', { body })).count;
  const tally = (count: number, done: string, whyNobody: string): { message: string } => ({
    message:
      count > 0 ? `${done} ${countPeople(format, count)}.` : `Nothing changed: ${whyNobody}.`,
  });
  const simple =
    (action: 'invite' | 'deactivate' | 'reactivate' | 'delete', done: string, whyNobody: string) =>
    async (fields: Fields) =>
      tally(await send({ action, ids: idsIn(fields) }), done, whyNobody);

  return {
    invite: simple('invite', 'Queued invitations for', 'they have a password, or are deactivated'),
    deactivate: simple('deactivate', 'Deactivated', 'they were deactivated already'),
    reactivate: simple('reactivate', 'Reactivated', 'they were active already'),
    delete: simple('delete', 'Deleted', 'they were deleted already'),
    async 'end-sessions'(fields) {
      const count = await send({ action: 'end-sessions', ids: idsIn(fields) });
      return { message: `Ended ${format.count(count, 'session', 'sessions')}.` };
    },
    async edit(fields) {
      const values = {
        department: fields.optional('department'),
        site: fields.optional('site'),
        managerId: (await personIn(context, fields, 'managerId')) ?? undefined,
      };
      if (!Object.values(values).some(Boolean)) {
        throw fieldError('department', 'Fill in at least one field.');
      }
      const count = await send({ action: 'edit', ids: idsIn(fields), values });
      return tally(count, 'Changed', 'they had these values already');
    },
    async group(fields) {
      const { name, changed } = await context.identity.patch('/groups/{id}/members', {
        params: { id: fields.text('group') },
        body: { add: idsIn(fields) },
      });
      const known = idsIn(fields).length - changed;
      const added = changed > 0 && `Added ${countPeople(format, changed)} to ${name}.`;
      const already =
        known > 0 && `${format.count(known, 'person was', 'people were')} in ${name} already.`;
      return { message: [added, already].filter(Boolean).join(' ') };
    },
  };
});
