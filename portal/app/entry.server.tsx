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

export { renderRefusal } from './shell/refusal-document.server.tsx';

export default async function renderPage(
  request: Request,
  status: number,
  headers: Headers,
  router: EntryContext,
  { nonce }: AppLoadContext,
): Promise<Response> {
  const { format, toScript } = recordFormat(request);
  const stream = await renderToReadableStream(
    <FirstFormat value={format}>
      <ServerRouter context={router} url={request.url} nonce={nonce} />
    </FirstFormat>,
    // A failed render also rejects, and is logged once, by `handleError`.
    { nonce, onError: () => undefined },
  );
  await stream.allReady;
  const html = await new Response(stream).text();
  headers.set('Content-Type', 'text/html; charset=utf-8');
  return new Response(
    html.replace('</body>', () => `${toScript()}</body>`),
    { status, headers },
  );
}

export const handleError: HandleErrorFunction = (err, { request, context }) => {
  if (request.signal.aborted || isRouteErrorResponse(err)) return;
  context.log.error({ err }, 'a page failed');
};
