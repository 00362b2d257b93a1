import type { Identity, Item, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  Badge,
  Checkbox,
  DataTable,
  EmptyState,
  FormDialog,
  useFormat,
  type Column,
} from '../../components/index.ts';
import { AppsHeader } from '../../features/apps/apps-header.tsx';
import { formAction, type RouteArgs } from '../../server/index.server.ts';

const STATES = {
  signing: <Badge tone="success">Signing</Badge>,
  next: <Badge tone="info">Next</Badge>,
  retired: <Badge>Retired</Badge>,
};

type Key = Item<Identity, '/keys'>;

export function loader({ context }: RouteArgs): Promise<Page<Identity, '/keys'>> {
  return context.identity.list('/keys');
}

export const action = formAction(({ identity }) => async (fields) => {
  const revoke = fields.checked('revoke');
  await identity.post('/keys/rotate', { body: { revoke } });
  return { message: revoke ? 'Every key is replaced.' : 'The keys are rotated.' };
});

export default function Keys(): ReactElement {
  const format = useFormat();
  const columns: Column<Key>[] = [
    {
      header: 'Signs',
      cell: ({ algorithm }) => `${algorithm === 'ES256' ? 'Access' : 'ID'} tokens (${algorithm})`,
    },
    { header: 'State', cell: ({ state }) => STATES[state] },
    { header: 'Since', cell: ({ since }) => format.dateTime(since) },
    { header: 'Until', cell: ({ until }) => until && format.dateTime(until) },
    { header: 'Key ID', cell: ({ id }) => <code title={id}>{id.slice(0, 10)}…</code> },
  ];
  return (
    <>
      <AppsHeader
        title="Signing keys"
        description="They rotate by themselves. Each is published before it signs, and for a while after."
        action={
          <FormDialog
            label="Rotate now"
            title="Rotate the signing keys?"
            description="The next keys take over. Nobody is signed out, and no token stops working."
            submit="Rotate"
          >
            <Checkbox
              name="revoke"
              label="A key has leaked: replace them all"
              hint="Every token so far is then refused, and apps may fail until they fetch the new keys."
            />
          </FormDialog>
        }
      />
      <DataTable
        label="Signing keys"
        columns={columns}
        {...useLoaderData<typeof loader>()}
        empty={<EmptyState title="No keys" />}
      />
    </>
  );
}
