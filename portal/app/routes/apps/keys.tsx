import type { Identity, Item, Page } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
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

type Key = Item<Identity, '/keys'>;

export function loader({ context }: RouteArgs): Promise<Page<Identity, '/keys'>> {
  return context.identity.list('/keys');
}

export const action = formAction(({ identity }) => async (fields) => {
  const revoke = fields.checked('revoke');
  await identity.post('/keys/rotate', { body: { revoke } });
  return { message: revoke ? msg`Every key is replaced.` : msg`The keys are rotated.` };
});

export default function Keys(): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const states = {
    signing: <Badge tone="success">{t({ message: 'Signing', context: 'signing key' })}</Badge>,
    next: <Badge tone="info">{t({ message: 'Next', context: 'signing key' })}</Badge>,
    retired: <Badge>{t({ message: 'Retired', context: 'signing key' })}</Badge>,
  };
  const columns: Column<Key>[] = [
    {
      header: t({ message: 'Signs', context: 'signing key' }),
      cell: ({ algorithm }) =>
        algorithm === 'ES256' ? t`Access tokens (${algorithm})` : t`ID tokens (${algorithm})`,
    },
    { header: t`State`, cell: ({ state }) => states[state] },
    { header: t`Since`, cell: ({ since }) => format.dateTime(since) },
    { header: t`Until`, cell: ({ until }) => until && format.dateTime(until) },
    { header: t`Key ID`, cell: ({ id }) => <code title={id}>{id.slice(0, 10)}…</code> },
  ];
  return (
    <>
      <AppsHeader
        title={t`Signing keys`}
        description={t`They rotate by themselves. Each is published before it signs, and for a while after.`}
        action={
          <FormDialog
            label={t`Rotate now`}
            title={t`Rotate the signing keys?`}
            description={t`The next keys take over. Nobody is signed out, and no token stops working.`}
            submit={t`Rotate`}
          >
            <Checkbox
              name="revoke"
              label={t`A key has leaked: replace them all`}
              hint={t`Every token so far is then refused, and apps may fail until they fetch the new keys.`}
            />
          </FormDialog>
        }
      />
      <DataTable
        label={t`Signing keys`}
        columns={columns}
        {...useLoaderData<typeof loader>()}
        empty={<EmptyState title={t`No keys`} />}
      />
    </>
  );
}
