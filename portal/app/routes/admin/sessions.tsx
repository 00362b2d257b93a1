import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import { FilterBar, PageHeader } from '../../components/index.ts';
import { SessionTable, type Session } from '../../features/people/session-table.tsx';
import {
  handleForm,
  listQuery,
  unless,
  type FormAnswer,
  type Page,
  type RouteArgs,
} from '../../server/index.server.ts';

export function loader({ request, context }: RouteArgs): Promise<Page<Session>> {
  return context.identity.list('/sessions', listQuery(request, 'search'));
}

export function action(args: RouteArgs): FormAnswer {
  return handleForm(args, async (fields) => {
    const path = `/sessions/${encodeURIComponent(fields.text('id'))}`;
    await unless([404], args.context.identity.delete(path));
    return { message: 'The session has ended.' };
  });
}

export default function Sessions(): ReactElement {
  return (
    <>
      <PageHeader title="All sessions" description="Who is signed in now, newest first." />
      <FilterBar search="Name, email or number" />
      <SessionTable withPerson page={useLoaderData<typeof loader>()} />
    </>
  );
}
