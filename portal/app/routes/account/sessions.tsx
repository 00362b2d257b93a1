import type { Identity, Item } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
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
    return { message: ended ? msg`The session has ended.` : msg`That session had ended already.` };
  },
  async endOthers() {
    const sessions = await identity.all('/sessions/me');
    await identity.delete('/sessions/me');
    if (sessions.every(({ current }) => current))
      return { message: msg`You had no other session.` };
    return { message: msg`Your other sessions have ended.` };
  },
}));

function End({ id, current, device }: Session): ReactElement {
  const { t } = useLingui();
  if (current) return <Badge tone="info">{t`This session`}</Badge>;
  return (
    <FormDialog
      intent="end"
      values={{ id }}
      size="small"
      label={t({ message: 'End', context: 'a session' })}
      fullLabel={t`End the session of ${device}`}
      title={t`End this session?`}
      description={t`${device} will be signed out of Muster and its apps.`}
    />
  );
}

export default function Sessions(): ReactElement {
  const { t } = useLingui();
  const items = useLoaderData<typeof loader>();
  const format = useFormat();
  return (
    <>
      <ActivityHeader
        actions={
          items.length > 1 && (
            <FormDialog
              intent="endOthers"
              label={t`End all other sessions`}
              submit={t`End them`}
              title={t`End all other sessions?`}
              description={t`You stay signed in only here.`}
            />
          )
        }
      />
      <DataTable
        label={t`Your sessions`}
        items={items}
        columns={[
          { header: t`Device`, cell: ({ device }) => device },
          { header: t`IP address`, cell: ({ address }) => address },
          { header: t`Last used`, cell: ({ lastSeenAt }) => format.dateTime(lastSeenAt) },
          { header: t`Apps`, cell: ({ apps }) => apps.join(', ') },
          { header: t`Actions`, kind: 'actions', cell: (session) => <End {...session} /> },
        ]}
        empty={null}
      />
    </>
  );
}
