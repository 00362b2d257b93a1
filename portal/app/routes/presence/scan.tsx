import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { redirect, useLoaderData } from 'react-router';
import { ButtonLink, EmptyState, PageHeader } from '../../components/index.ts';
import { keepScan } from '../../features/presence/pass.server.ts';
import { failureOf, type RouteArgs } from '../../server/index.server.ts';

/** Where a site screen's QR code leads. Opening it punches nothing. */
export async function loader({ request, context }: RouteArgs): Promise<{ problem: string }> {
  try {
    await keepScan(context, new URL(request.url).searchParams.get('code') ?? '');
  } catch (error) {
    const failure = failureOf(error);
    if (!failure?.code.startsWith('presence_')) throw error;
    return { problem: context.say(failure.detail) };
  }
  throw redirect('/');
}

export default function Scan(): ReactElement {
  const { t } = useLingui();
  return (
    <div className="mx-auto max-w-xl space-y-5">
      <PageHeader title={t`Scan again`} />
      <EmptyState
        title={t`That scan does not count`}
        action={
          <ButtonLink to="/" variant="secondary">
            {t`Go to Today`}
          </ButtonLink>
        }
      >
        {useLoaderData<typeof loader>().problem}
      </EmptyState>
    </div>
  );
}
