import type { Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { ApiError, checkValues } from '@muster/service-kit/http';
import { DOMParser, type Element } from '@xmldom/xmldom';

export type { Element };

export const NS = {
  samlp: 'urn:oasis:names:tc:SAML:2.0:protocol',
  saml: 'urn:oasis:names:tc:SAML:2.0:assertion',
  md: 'urn:oasis:names:tc:SAML:2.0:metadata',
  ds: 'http://www.w3.org/2000/09/xmldsig#',
  soap: 'http://schemas.xmlsoap.org/soap/envelope/',
} as const;

/** An element's namespace and local name. The prefix is ours, whichever the document uses. */
export type Name = `${keyof typeof NS}:${string}`;

export interface XmlLimits {
  bytes: number;
  tags: number;
}

const DEEPEST = 32;

function unreadable(cause: Message): ApiError {
  return new ApiError(400, 'invalid_xml', cause);
}

function checkDepth(element: Element, depth = 1): void {
  if (depth > DEEPEST)
    throw unreadable(msg`The XML is nested more than ${{ depth: DEEPEST }} deep.`);
  for (const child of elementsIn(element)) checkDepth(child, depth + 1);
}

function parse(text: string): Element | null {
  let cause = '';
  const parser = new DOMParser({
    onError(_level, message) {
      // A name in an old encoding, in a part that is not read, is no reason to refuse a file.
      if (message.startsWith('Unicode replacement character')) return;
      cause ||= message.split('\n')[0]?.slice(0, 120) ?? '';
      throw new Error(message);
    },
  });
  try {
    return parser.parseFromString(text, 'text/xml').documentElement;
  } catch {
    throw unreadable(msg`This is not well-formed XML: ${cause}.`);
  }
}

/** Gives the root. Whatever could expand, fetch or take long is refused before it is parsed. */
export function readXml(text: string, { bytes, tags }: XmlLimits): Element {
  if (Buffer.byteLength(text) > bytes) {
    throw unreadable(msg`The XML is larger than ${{ size: bytes / 1000 }} kB.`);
  }
  if (/<!(DOCTYPE|ENTITY)/i.test(text)) throw unreadable(msg`XML with a DTD is refused.`);
  if (text.split('<', tags + 2).length > tags + 1) {
    throw unreadable(
      msg`${plural(tags, { one: 'The XML has more than # tag.', other: 'The XML has more than # tags.' })}`,
    );
  }
  const root = parse(text.trim());
  if (!root) throw unreadable(msg`The XML is empty.`);
  checkDepth(root);
  // A character reference can spell what no table can store.
  const elements = [root, ...root.getElementsByTagName('*')];
  checkValues(root.textContent);
  checkValues(elements.flatMap(({ attributes }) => [...attributes].map(({ value }) => value)));
  return root;
}

function elementsIn(parent: Element): Element[] {
  return [...parent.childNodes].filter(
    (node): node is Element => node.nodeType === node.ELEMENT_NODE,
  );
}

export function isNamed(element: Element, name: Name): boolean {
  const [prefix, localName] = name.split(':') as [keyof typeof NS, string];
  return element.namespaceURI === NS[prefix] && element.localName === localName;
}

/** The elements at the end of a path of children. Nothing is found at any other depth. */
export function findAll(parent: Element | undefined, ...path: Name[]): Element[] {
  return path.reduce(
    (found, name) => found.flatMap(elementsIn).filter((child) => isNamed(child, name)),
    parent ? [parent] : [],
  );
}

export function find(parent: Element | undefined, ...path: Name[]): Element | undefined {
  return findAll(parent, ...path)[0];
}

/** All of its text, however comments divide it. */
export function textOf(element: Element | undefined): string {
  return element?.textContent?.trim() ?? '';
}

export function attribute(element: Element | undefined, name: string): string | undefined {
  return element?.getAttribute(name)?.trim() || undefined;
}

export function isTrue(element: Element | undefined, name: string): boolean {
  return ['true', '1'].includes(attribute(element, name) ?? '');
}
