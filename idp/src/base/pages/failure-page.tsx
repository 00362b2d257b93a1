import { hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { sentences, type Message } from '@muster/i18n';
import { msg, Trans } from '@muster/i18n/macro';
import { Speaking } from '@muster/i18n/react';
import type { ApiError } from '@muster/service-kit/http';
import { AuthShell, FailureDocument, Logo } from '@muster/ui';
import type { Context } from 'koa';
import { renderToStaticMarkup } from 'react-dom/server';
import type { Cached } from '../events/feed.ts';
import type { Policy } from '../policy/policy.ts';
import { Onward } from './document.tsx';
import type { LanguageOfPage } from './language.ts';
import { DOCTYPE } from './page.ts';

/** Nothing was wrong with the request, so the same one may work later. */
export const isTransient = ({ status }: ApiError): boolean => status === 429 || status >= 500;

const isRead = ({ method }: Context): boolean => method === 'GET' || method === 'HEAD';

function wordsFor(ctx: Context, { status, detail }: ApiError): [title: Message, text: Message] {
  if (status === 429) return [msg`Too many requests`, detail];
  const cause = status === 503 ? detail : msg`The fault is ours. If it stays, tell your admin.`;
  const outcome = isRead(ctx) ? msg`Nothing was lost.` : msg`What you sent was not completed.`;
  return [
    status === 503 ? msg`Service unavailable` : msg`Something went wrong`,
    sentences(cause, outcome),
  ];
}

/** A link cannot repeat a POST, so it leads back to the form, if that is one of ours. */
function retryAddress(ctx: Context, issuer: string): string | undefined {
  // The browser's own address, which behind a proxy may be an app's.
  if (isRead(ctx)) return '';
  return ctx.get('referer').startsWith(`${issuer}/`) ? ctx.get('referer') : undefined;
}

/**
 * The page for a transient error. It needs no storage and fetches nothing, not even its styles:
 * forward-auth shows it on an app's host.
 */
export function createFailurePage(parts: {
  issuer: string;
  policy: Cached<Policy>;
  languageOfPage: LanguageOfPage;
  assets: URL;
}): (ctx: Context, error: ApiError) => Promise<void> {
  let styles: string | undefined;
  return async (ctx, error) => {
    styles ??= await readFile(new URL('pages.css', parts.assets), 'utf8').catch(() => undefined);
    const translator = parts.languageOfPage(ctx).translator();
    const { say } = translator;
    const [title, description] = wordsFor(ctx, error);
    const name = parts.policy.get().organisationName;
    const retry = retryAddress(ctx, parts.issuer);
    const markup = renderToStaticMarkup(
      <Speaking translator={translator}>
        <FailureDocument title={`${say(title)} · ${name}`} head={<style>{styles}</style>}>
          <AuthShell
            title={say(title)}
            description={say(description)}
            logo={<Logo name={name} />}
            footer={say(msg`Error ${{ status: error.status }}`)}
          >
            {retry === undefined ? (
              <p>
                <Trans>Reload this page to try again.</Trans>
              </p>
            ) : (
              <Onward href={retry}>
                <Trans>Try again</Trans>
              </Onward>
            )}
          </AuthShell>
        </FailureDocument>
      </Speaking>,
    );
    const allowed = `style-src 'sha256-${hash('sha256', styles ?? '', 'base64')}'; img-src data:`;
    ctx.set(
      'Content-Security-Policy',
      `default-src 'none'; ${allowed}; base-uri 'none'; frame-ancestors 'none'`,
    );
    ctx.set('Content-Language', translator.locale);
    ctx.type = 'html';
    ctx.body = DOCTYPE + markup;
  };
}
