import { NS, type Name } from './read.ts';

/** Markup that is safe to send. A plain string is always text. */
export interface Xml {
  readonly xml: string;
}

export type Attributes = Record<string, string | Date | undefined>;
export type Content = Xml | string | false | undefined | Content[];

/** What XML 1.0 cannot hold, even as a reference. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escape(value: string | Date): string {
  if (value instanceof Date) return value.toISOString().replace(/\.\d+Z$/, 'Z');
  return value.replace(FORBIDDEN, '\ufffd').replace(/[&<>"]/g, (one) => `&#${one.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (!content) return '';
  if (Array.isArray(content)) return content.map(render).join('');
  return typeof content === 'string' ? escape(content) : content.xml;
}

/** An attribute that is undefined is left out. */
export function element(name: Name, attributes: Attributes, ...content: Content[]): Xml {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escape(value)}"`,
  );
  return { xml: `<${name}${pairs.join('')}>${render(content)}</${name}>` };
}

export function declare(...prefixes: (keyof typeof NS)[]): Attributes {
  return Object.fromEntries(prefixes.map((prefix) => [`xmlns:${prefix}`, NS[prefix]]));
}
