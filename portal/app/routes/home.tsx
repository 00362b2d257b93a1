import type { Attendance, Body } from '@muster/api-client';
import type { ReactElement } from 'react';
import { useLoaderData } from 'react-router';
import {
  ButtonLink,
  Card,
  EmptyState,
  PageHeader,
  useRefresh,
  useViewer,
} from '../components/index.ts';
import { useAttendanceInUse } from '../components/viewer.ts';
import { hasSite } from '../features/first-steps/first-steps.server.ts';
import { FirstStepsLink } from '../features/first-steps/first-steps.tsx';
import { passOf, withPass } from '../features/presence/pass.server.ts';
import { findForgotten } from '../features/punches/forgotten.server.ts';
import { ForgottenNotice, type Forgotten } from '../features/punches/forgotten.tsx';
import { PunchCard, type Status } from '../features/punches/punch-card.tsx';
import { formAction, unlessAbsent, type Fields, type RouteArgs } from '../server/index.server.ts';

interface Today {
  status: Status | undefined;
  scanned: boolean;
  /** The organisation has no site at all. */
  siteless: boolean;
  forgotten: Forgotten | undefined;
}

export async function loader({ context }: RouteArgs): Promise<Today> {
  // The portal also serves organisations that run the IdP alone.
  const [status, forgotten] = await Promise.all([
    unlessAbsent(context.attendance.get('/attendances/status')),
    unlessAbsent(findForgotten(context)),
  ]);
  const siteless = status?.site === null && (await hasSite(context)) === false;
  return { status, forgotten, siteless, scanned: passOf(context) !== undefined };
}

export const action = formAction((context) => {
  const { attendance } = context;
  const punch =
    (message: string, send: (body: Body<Attendance, '/attendances/in'>) => Promise<unknown>) =>
    async (fields: Fields) => {
      const remarks = fields.optional('remarks');
      await withPass(context, (presence) => send({ remarks, presence }));
      return { message };
    };
  return {
    in: punch('You are checked in.', (body) => attendance.post('/attendances/in', { body })),
    out: punch('You are checked out.', (body) => attendance.patch('/attendances/out', { body })),
    pause: punch('Your break has started.', (body) =>
      attendance.post('/attendances/break', { body }),
    ),
    resume: punch('Your break has ended.', (body) =>
      attendance.patch('/attendances/break', { body }),
    ),
  };
});

/** After a refusal too: "already checked in" means that this page was out of date. */
export function shouldRevalidate(): boolean {
  return true;
}

function SignInOnly(): ReactElement {
  return (
    <div className="mx-auto max-w-xl space-y-5">
      <PageHeader title="Home" description={`Hello, ${useViewer().name}`} />
      <FirstStepsLink siteless={false} />
      <Card
        title="Your apps"
        description="What you can open with this account."
        actions={<ButtonLink to="/my-apps">See your apps</ButtonLink>}
      />
      <Card
        title="Your sign-in"
        description="Password, authenticator app and passkeys."
        actions={
          <ButtonLink to="/account" variant="secondary">
            Security
          </ButtonLink>
        }
      />
    </div>
  );
}

function Punching(): ReactElement {
  const { status, scanned, forgotten, siteless } = useLoaderData<typeof loader>();
  const { name } = useViewer();
  useRefresh();
  return (
    <div className="mx-auto max-w-xl space-y-5">
      <PageHeader title="Today" description={`Hello, ${name}`} />
      <FirstStepsLink siteless={siteless} />
      {forgotten && <ForgottenNotice {...forgotten} />}
      {status ? (
        <PunchCard status={status} scanned={scanned} />
      ) : (
        <EmptyState
          title="Checking in is not available"
          action={
            <ButtonLink to="/" variant="secondary">
              Try again
            </ButtonLink>
          }
        >
          The attendance service is not answering. The rest of the portal works without it.
        </EmptyState>
      )}
    </div>
  );
}

export default function Home(): ReactElement {
  return useAttendanceInUse() ? <Punching /> : <SignInOnly />;
}
