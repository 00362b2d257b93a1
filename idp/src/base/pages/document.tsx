import type { Message, Translator } from '@muster/i18n';
import { Trans } from '@muster/i18n/macro';
import { Speaking } from '@muster/i18n/react';
import { AuthShell, buttonClass, Logo } from '@muster/ui';
import type { Context } from 'koa';
import type { ReactElement, ReactNode } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { logoPath } from '../policy/logo.ts';
import type { Policy } from '../policy/policy.ts';
import { LanguageSwitch } from './language-switch.tsx';
import type { PageLanguage } from './language.ts';
import { DOCTYPE, type Page, type View } from './page.ts';

function renderDocument(
  { title, description, body, footer }: View,
  policy: Policy,
  translator: Translator,
  end: ReactNode,
): string {
  const { say } = translator;
  const name = policy.organisationName;
  const markup = renderToStaticMarkup(
    <Speaking translator={translator}>
      <html lang={translator.locale}>
        <head>
          <meta charSet="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <meta name="color-scheme" content="light dark" />
          <title>{`${say(title)} · ${name}`}</title>
          <link rel="icon" href="/assets/icon.svg" />
          <link rel="stylesheet" href="/assets/pages.css" />
          <script type="module" src="/assets/pages.js" />
        </head>
        <body>
          <AuthShell
            title={say(title)}
            description={description && say(description)}
            footer={footer}
            end={end}
            logo={<Logo name={name} src={logoPath(policy)} />}
          >
            {body}
          </AuthShell>
        </body>
      </html>
    </Speaking>,
  );
  return DOCTYPE + markup;
}

/** Makes a view the body of the answer, in its reader's language. */
export async function sendView(
  ctx: Context,
  view: View,
  {
    policy,
    language,
    languageSwitch,
  }: { policy: Policy; language: PageLanguage } & Pick<Page, 'languageSwitch'>,
): Promise<void> {
  await language.findReader();
  const translator = language.translator();
  ctx.type = 'html';
  ctx.set('Content-Language', translator.locale);
  const end = languageSwitch && <LanguageSwitch query={ctx.querystring} />;
  ctx.body = renderDocument(view, policy, translator, end);
}

/** The one way on from a page that has no form. */
export function Onward({ href, children }: { href: string; children: ReactNode }): ReactElement {
  return (
    <a href={href} className={buttonClass({ wide: true })}>
      {children}
    </a>
  );
}

/** Another way, below the main one. */
export function Aside({ href, children }: { href: string; children: ReactNode }): ReactElement {
  return (
    <p className="text-center text-sm">
      <a href={href}>{children}</a>
    </p>
  );
}

export function messageView(title: Message, description: Message, portalUrl: string): View {
  return {
    title,
    description,
    body: (
      <Onward href={portalUrl}>
        <Trans>Go to the portal</Trans>
      </Onward>
    ),
  };
}
