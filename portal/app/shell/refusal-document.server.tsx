import { msg } from '@muster/i18n/macro';
import { Speaking } from '@muster/i18n/react';
import { AuthShell, buttonClass, FailureDocument } from '@muster/ui';
import { renderToStaticMarkup } from 'react-dom/server';
import type { RenderRefusal } from '../../src/http/pages.ts';
import { titleOf } from './error-page.tsx';

/** For what is refused before it reaches a page, or at an address that has none. */
export const renderRefusal: RenderRefusal = ({ status, detail }, translator, stylesheets) => {
  const { say } = translator;
  const title = say(titleOf(status));
  const links = stylesheets.map((href) => <link key={href} rel="stylesheet" href={href} />);
  const markup = renderToStaticMarkup(
    <Speaking translator={translator}>
      <FailureDocument title={`${title} · Muster`} head={links}>
        <AuthShell title={title} description={say(detail)} footer={say(msg`Error ${status}`)}>
          <a href="/" className={buttonClass()}>
            {say(msg`Go to the home page`)}
          </a>
        </AuthShell>
      </FailureDocument>
    </Speaking>,
  );
  return `<!doctype html>${markup}`;
};
