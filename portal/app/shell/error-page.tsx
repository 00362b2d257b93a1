import { buttonClass } from '@muster/ui';
import type { ComponentType, ReactElement } from 'react';
import { isRouteErrorResponse, useLocation, useRevalidator, useRouteError } from 'react-router';
import type { Failure } from '../../src/api/refusal.ts';
import { ProofButton } from '../step-up/proof-button.tsx';
import type { MessageProps } from './message.tsx';

const TITLES: Record<number, string> = {
  401: 'You are not signed in',
  403: 'You do not have access',
  404: 'Page not found',
  429: 'Too many requests',
  500: 'Something went wrong',
  503: 'Service unavailable',
};

const ADVICE: Record<number, string> = {
  403: ' Ask your admin if you need access.',
  503: ' Nothing that was saved is lost.',
};

export const titleOf = (status: number): string => TITLES[status] ?? 'That did not work';

function describe(error: unknown): Pick<Failure, 'status' | 'detail' | 'challenge'> {
  const answer = isRouteErrorResponse(error) ? error : undefined;
  const failure = answer?.data as Partial<Failure> | undefined;
  if (answer && failure?.detail)
    return { ...failure, status: answer.status, detail: failure.detail };
  if (answer && answer.status < 500) {
    return { status: answer.status, detail: 'This page cannot do what was asked of it.' };
  }
  // A proxy's error page, or the words of each browser for a request that got no answer.
  const lost = error instanceof TypeError && /fetch|Load failed/.test(error.message);
  if (lost || (answer && answer.status > 500)) {
    return { status: 503, detail: 'Muster is not answering. Check your connection and try again.' };
  }
  return {
    status: 500,
    detail: 'The fault is ours. If it happens again, tell your admin.',
  };
}

/** Says what went wrong and offers a way on, in the `frame` that suits its place. */
export function ErrorPage({ frame: Frame }: { frame: ComponentType<MessageProps> }): ReactElement {
  const { status, detail, challenge } = describe(useRouteError());
  const { pathname, search } = useLocation();
  const { revalidate } = useRevalidator();

  if (challenge) {
    return (
      <Frame title="This page needs a code" description="Confirm it’s you to see it.">
        <title>This page needs a code · Muster</title>
        <ProofButton
          challenge={challenge}
          returnTo={pathname + search}
          onProven={() => void revalidate()}
        />
      </Frame>
    );
  }

  const title = titleOf(status);
  const [label, href] =
    status === 401
      ? ['Sign in', '/auth/sign-in']
      : status === 429 || status >= 500
        ? ['Try again', pathname + search]
        : status === 400 && search
          ? ['Clear the filters', pathname]
          : ['Go to the home page', '/'];
  const advice = ADVICE[status] ?? '';
  return (
    <Frame title={title} description={detail + advice} footer={`Error ${status}`}>
      <title>{`${title} · Muster`}</title>
      <a href={href} className={buttonClass()}>
        {label}
      </a>
    </Frame>
  );
}
