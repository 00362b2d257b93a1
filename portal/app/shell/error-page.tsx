import { sentences, type Message, type Words } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import { buttonClass } from '@muster/ui';
import type { ComponentType, ReactElement } from 'react';
import { isRouteErrorResponse, useLocation, useRevalidator, useRouteError } from 'react-router';
import type { Failure } from '../../src/api/refusal.ts';
import { ProofButton } from '../step-up/proof-button.tsx';
import type { MessageProps } from './message.tsx';

const TITLES: Record<number, Message> = {
  401: msg`You are not signed in`,
  403: msg`You do not have access`,
  404: msg`Page not found`,
  429: msg`Too many requests`,
  500: msg`Something went wrong`,
  503: msg`Service unavailable`,
};

const ADVICE: Record<number, Message> = {
  403: msg`Ask your admin if you need access.`,
  503: msg`Nothing that was saved is lost.`,
};

export const titleOf = (status: number): Message => TITLES[status] ?? msg`That did not work`;

function describe(error: unknown): Pick<Failure<Words>, 'status' | 'detail' | 'challenge'> {
  const answer = isRouteErrorResponse(error) ? error : undefined;
  const failure = answer?.data as Partial<Failure> | undefined;
  if (answer && failure?.detail)
    return { ...failure, status: answer.status, detail: failure.detail };
  if (answer && answer.status < 500) {
    return { status: answer.status, detail: msg`This page cannot do what was asked of it.` };
  }
  // A proxy's error page, or the words of each browser for a request that got no answer.
  const lost = error instanceof TypeError && /fetch|Load failed/.test(error.message);
  if (lost || (answer && answer.status > 500)) {
    return {
      status: 503,
      detail: msg`Muster is not answering. Check your connection and try again.`,
    };
  }
  return {
    status: 500,
    detail: msg`The fault is ours. If it happens again, tell your admin.`,
  };
}

/** Says what went wrong and offers a way on, in the `frame` that suits its place. */
export function ErrorPage({ frame: Frame }: { frame: ComponentType<MessageProps> }): ReactElement {
  const { t, say } = useLingui();
  const { status, detail, challenge } = describe(useRouteError());
  const { pathname, search } = useLocation();
  const { revalidate } = useRevalidator();

  if (challenge) {
    return (
      <Frame title={t`This page needs a code`} description={t`Confirm it’s you to see it.`}>
        <title>{`${t`This page needs a code`} · Muster`}</title>
        <ProofButton
          challenge={challenge}
          returnTo={pathname + search}
          onProven={() => void revalidate()}
        />
      </Frame>
    );
  }

  const title = say(titleOf(status));
  const [label, href] =
    status === 401
      ? [t`Sign in`, '/auth/sign-in']
      : status === 429 || status >= 500
        ? [t`Try again`, pathname + search]
        : status === 400 && search
          ? [t`Clear the filters`, pathname]
          : [t`Go to the home page`, '/'];
  return (
    <Frame
      title={title}
      description={say(sentences(detail, ADVICE[status]))}
      footer={t`Error ${status}`}
    >
      <title>{`${title} · Muster`}</title>
      <a href={href} className={buttonClass()}>
        {label}
      </a>
    </Frame>
  );
}
