import { redirect } from 'react-router';
import { challengeIn } from '../../../src/api/challenge.ts';
import type { RouteArgs } from '../../server/index.server.ts';

export async function loader({ request, context }: RouteArgs): Promise<Response> {
  const query = new URL(request.url).searchParams;
  const ticket = query.get('ticket') ?? undefined;
  return redirect(
    await context.session.beginSignIn(query.get('returnTo'), challengeIn(query), ticket),
  );
}

/** With a component, a failure gets the error page rather than bare JSON. */
export default function SignIn(): null {
  return null;
}
