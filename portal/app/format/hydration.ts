// Node and the browser spell some dates differently, even in one locale, and hydration fails on
// any difference. So the server sends along what it wrote, and the first render repeats it.
import type { Translator } from '@muster/i18n';
import type { PortalContext } from '../../src/context.ts';
import { createFormat, intlWriter, type Format, type Writer } from './format.ts';

const ELEMENT_ID = 'formatted';
const ZONE_COOKIE = 'muster_zone';

/** Gives each text its place in `texts`: by value, then by the options that it was written with. */
function cachingWriter(writer: Writer, texts: Record<string, Record<number, string>>): Writer {
  const under = (kind: string, options: object): Record<number, string> =>
    (texts[kind + JSON.stringify(options)] ??= {});
  return {
    date: (at, options) => (under('date', options)[at] ??= writer.date(at, options)),
    number: (value, options) => (under('number', options)[value] ??= writer.number(value, options)),
  };
}

function validOr(fallback: string, check: () => string | undefined): string {
  try {
    return check() ?? fallback;
  } catch {
    return fallback;
  }
}

/** As the browser last reported it. */
export function viewerZone({ headers }: Pick<Request, 'headers'>): string {
  const zone = new RegExp(`\\b${ZONE_COOKIE}=([\\w/+-]+)`).exec(headers.get('cookie') ?? '')?.[1];
  return validOr('UTC', () => zone && intlWriter('en', zone).date(0, {}) && zone);
}

/** For the messages of an action. */
export function formatFor({
  request,
  context,
}: {
  request: Request;
  context: Pick<PortalContext, 'language'>;
}): Format {
  const { formatLocale, say } = context.language.translator();
  return createFormat(intlWriter(formatLocale, viewerZone(request)), say);
}

/** For the server's render, with the record of what it wrote. */
export function recordFormat(
  request: Request,
  { formatLocale, say }: Translator,
): {
  format: Format;
  toScript(this: void): string;
} {
  const writer = intlWriter(formatLocale, viewerZone(request));
  const texts = {};
  return {
    format: createFormat(cachingWriter(writer, texts), say),
    toScript() {
      const json = JSON.stringify(texts).replaceAll('<', '\\u003c');
      return `<script type="application/json" id="${ELEMENT_ID}">${json}</script>`;
    },
  };
}

export function browserWriter(locale: string): Writer {
  return intlWriter(locale, Intl.DateTimeFormat().resolvedOptions().timeZone);
}

/** Repeats the server's texts, and tells it the viewer's zone for the next page. */
export function replayFormat({ formatLocale, say }: Translator): Format {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  document.cookie = `${ZONE_COOKIE}=${timeZone}; path=/; max-age=31536000; samesite=lax`;
  const texts = JSON.parse(document.getElementById(ELEMENT_ID)?.textContent ?? '{}');
  return createFormat(cachingWriter(browserWriter(formatLocale), texts), say);
}
