const LONGEST_PATH = 600;

/** A place in the portal to send the browser to. Anything else gives the home page. */
export function localPath(target: string | null | undefined, portalUrl: string): string {
  if (!target || !URL.canParse(target, portalUrl)) return '/';
  const { origin, pathname, search } = new URL(target, portalUrl);
  const path = pathname + search;
  // To a browser, a path that starts with two slashes names another host.
  return origin === portalUrl && !path.startsWith('//') && path.length <= LONGEST_PATH ? path : '/';
}

/** The page that a request is for. The router asks for a page's data under an address of its own. */
export function pageAt(path: string, search: string): string {
  const query = new URLSearchParams(search);
  query.delete('_routes');
  return path.replace(/(_root)?\.data$/, '') + (query.size > 0 ? `?${query}` : '');
}
