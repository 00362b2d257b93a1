import type { BrowserContext } from '@playwright/test';

/**
 * Adds to `errors` each console error and uncaught exception of the context's pages. Chromium also
 * logs the status of an error page, such as "Page not found": that is the page's job.
 */
export function collectConsoleErrors(context: BrowserContext, errors: string[]): void {
  const pages = new Set<string>();
  context.on('request', (request) => {
    if (request.isNavigationRequest()) pages.add(request.url());
    else pages.delete(request.url());
  });
  context.on('weberror', (event) => errors.push(String(event.error().stack)));
  context.on('console', (message) => {
    if (message.type() !== 'error') return;
    const { url } = message.location();
    // Never a 401, which would be a challenge that reached the browser.
    const isErrorPage = pages.has(url) && /status of 4(?!01)\d\d/.test(message.text());
    if (!isErrorPage) errors.push(`${message.text()} (${url})`);
  });
}
