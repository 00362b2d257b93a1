import type { Identity, Page } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { FilterBar, PageHeader } from '../../components/index.ts';
import { SessionTable } from '../../features/people/session-table.tsx';
import { formAction, listQuery, unless, type RouteArgs } from '../../server/index.server.ts';

export function loader({ request, context }: RouteArgs): Promise<Page<Identity, '/sessions'>> {
  return context.identity.list('/sessions', { query: listQuery(request, 'search') });
}

export const action = formAction(({ identity }) => async (fields) => {
  const params = { id: fields.text('id') };
  const ended = await unless([404], identity.delete('/sessions/{id}', { params }));
  return { message: ended ? msg`The session has ended.` : msg`That session had ended already.` };
});

export default function Sessions(): ReactElement {
  const { t } = useLingui();
  return (
    <>
      <PageHeader title={t`All sessions`} description={t`Who is signed in now, newest first.`} />
      <FilterBar search={t`Name, email or number`} />
      <SessionTable withPerson page={useLoaderData<typeof loader>()} />
    </>
  );
}
