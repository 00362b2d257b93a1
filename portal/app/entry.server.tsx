import { Speaking } from '@muster/i18n/react';
import { renderToReadableStream } from 'react-dom/server';
import {
  isRouteErrorResponse,
  ServerRouter,
  type AppLoadContext,
  type EntryContext,
  type HandleErrorFunction,
} from 'react-router';
import { recordFormat } from './format/hydration.ts';
import { FirstFormat } from './format/use-format.ts';
import { languageTags, needsRest } from './language/page-language.ts';

export { renderRefusal } from './shell/refusal-document.server.tsx';

export default async function renderPage(
  request: Request,
  status: number,
  headers: Headers,
  router: EntryContext,
  { nonce, language, catalogueOf }: AppLoadContext,
): Promise<Response> {
  const speech = language.speech();
  const { format, toScript } = recordFormat(request, language.translator());
  const pageLanguage = {
    ...speech,
    home: catalogueOf(speech.locale, 'home'),
    rest: catalogueOf(speech.locale, 'rest'),
    needsRest: needsRest(new URL(request.url).pathname),
  };
  const stream = await renderToReadableStream(
    <Speaking translator={language.translator()}>
      <FirstFormat value={format}>
        <ServerRouter context={router} url={request.url} nonce={nonce} />
      </FirstFormat>
    </Speaking>,
    // A failed render also rejects, and is logged once, by `handleError`.
    { nonce, onError: () => undefined },
  );
  await stream.allReady;
  const html = await new Response(stream).text();
  headers.set('Content-Type', 'text/html; charset=utf-8');
  headers.set('Content-Language', speech.locale);
  return new Response(
    html
      .replace('</head>', () => `${languageTags(pageLanguage, nonce)}</head>`)
      .replace('</body>', () => `${toScript()}</body>`),
    { status, headers },
  );
}

export const handleError: HandleErrorFunction = (err, { request, context }) => {
  if (request.signal.aborted || isRouteErrorResponse(err)) return;
  context.log.error({ err }, 'a page failed');
};
