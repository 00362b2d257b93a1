import type { Identity, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { Badge, DataTable, FormDialog, useFormat } from '../../components/index.ts';
import { ActivityHeader } from '../../features/account/activity-header.tsx';
import { formAction, unless, type RouteArgs } from '../../server/index.server.ts';

type Session = Item<Identity, '/sessions/me'>;

export function loader({ context }: RouteArgs): Promise<Session[]> {
  return context.identity.all('/sessions/me');
}

export const action = formAction(({ identity }) => ({
  async end(fields) {
    const id = fields.text('id');
    const ended = await unless([404], identity.delete('/sessions/me/{id}', { params: { id } }));
    return { message: ended ? 'The session has ended.' : 'That session had ended already.' };
  },
  async endOthers() {
    const sessions = await identity.all('/sessions/me');
    await identity.delete('/sessions/me');
    if (sessions.every(({ current }) => current)) return { message: 'You had no other session.' };
    return { message: 'Your other sessions have ended.' };
  },
}));

function End({ id, current, device }: Session): ReactElement {
  if (current) return <Badge tone="info">This session</Badge>;
  return (
    <FormDialog
      intent="end"
      values={{ id }}
      size="small"
      label="End"
      fullLabel={`End the session of ${device}`}
      title="End this session?"
      description={`${device} will be signed out of Muster and its apps.`}
    />
  );
}

export default function Sessions(): ReactElement {
  const items = useLoaderData<typeof loader>();
  const format = useFormat();
  return (
    <>
      <ActivityHeader
        actions={
          items.length > 1 && (
            <FormDialog
              intent="endOthers"
              label="End all other sessions"
              submit="End them"
              title="End all other sessions?"
              description="You stay signed in only here."
            />
          )
        }
      />
      <DataTable
        label="Your sessions"
        items={items}
        columns={[
          { header: 'Device', cell: ({ device }) => device },
          { header: 'Address', cell: ({ address }) => address },
          { header: 'Last used', cell: ({ lastSeenAt }) => format.dateTime(lastSeenAt) },
          { header: 'Apps', cell: ({ apps }) => apps.join(', ') },
          { header: 'Actions', kind: 'actions', cell: (session) => <End {...session} /> },
        ]}
        empty={null}
      />
    </>
  );
}
