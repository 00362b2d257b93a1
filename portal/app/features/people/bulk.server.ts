import { formatFor } from '../../format/handover.ts';
import {
  fieldError,
  handleForm,
  type Fields,
  type FormAnswer,
  type RouteArgs,
} from '../../server/index.server.ts';
import { personIn } from './people.server.ts';
import { countPeople } from './user.ts';

/** The action behind `BulkBar`. */
export function bulkAction(args: RouteArgs): FormAnswer {
  const { identity } = args.context;
  const format = formatFor(args.request);
  const idsIn = (fields: Fields): string[] => fields.text('ids').split(',');

  async function send(action: string, fields: Fields, values?: object): Promise<number> {
    const body = { action, ids: idsIn(fields), values };
    return (await identity.post<{ count: number }>('/users/bulk', body)).count;
  }
  const simple = (action: string, done: string) => async (fields: Fields) => ({
    message: `${done} ${countPeople(format, await send(action, fields))}.`,
  });

  return handleForm(args, {
    invite: simple('invite', 'Invited'),
    deactivate: simple('deactivate', 'Deactivated'),
    reactivate: simple('reactivate', 'Reactivated'),
    delete: simple('delete', 'Deleted'),
    async 'end-sessions'(fields) {
      const count = await send('end-sessions', fields);
      return { message: `Ended ${format.count(count, 'session', 'sessions')}.` };
    },
    async edit(fields) {
      const values = {
        department: fields.optional('department'),
        site: fields.optional('site'),
        managerId: (await personIn(args.context, fields, 'managerId')) ?? undefined,
      };
      if (!Object.values(values).some(Boolean)) {
        throw fieldError('department', 'Fill in at least one field.');
      }
      return { message: `Changed ${countPeople(format, await send('edit', fields, values))}.` };
    },
    async group(fields) {
      const path = `/groups/${encodeURIComponent(fields.text('group'))}/members`;
      const { name } = await identity.patch<{ name: string }>(path, { add: idsIn(fields) });
      return { message: `Added ${countPeople(format, idsIn(fields).length)} to ${name}.` };
    },
  });
}
