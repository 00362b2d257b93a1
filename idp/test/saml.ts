import { generateKeyPairSync, sign } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { TestResponse } from '@muster/test-kit';
import { DOMParser } from '@xmldom/xmldom';
import { createCertifiedKey } from '../src/protocols/saml/signing-key.ts';

const made = await createCertifiedKey('Sample app', new Date());
const pkcs8 = { type: 'pkcs8', format: 'pem' } as const;

/** The key pair of every sample app, and a key that none of them has. */
export const APP_CERTIFICATE = made.certificate;
export const APP_KEY = String(made.privateKey.export(pkcs8));
export const OTHER_KEY = String(
  generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export(pkcs8),
);

/** An entry of `apps`, whose entity ID is `urn:sample:<id>`. */
export function samlApp(clientId: string, details = {}, fields = {}): object {
  const own = { entityId: `urn:sample:${clientId}`, acsUrls: [`https://${clientId}.example/acs`] };
  return { clientId, kind: 'saml', details: { ...own, ...details }, ...fields };
}

/** With other prefixes than Muster's own. */
export function message(name: string, app: string, attributes = '', content = ''): string {
  return `<p:${name} xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol"
    xmlns:a="urn:oasis:names:tc:SAML:2.0:assertion" ID="_request" Version="2.0"
    IssueInstant="${new Date().toISOString()}" ${attributes}>
    <a:Issuer>urn:sample:${app}</a:Issuer>${content}</p:${name}>`;
}

/** The query of the Redirect binding. It escapes in lower case, as .NET does. */
export function redirectQuery(
  xml: string,
  { relayState = '', key = '', hash = 'sha256' } = {},
): string {
  const field = /^<p:\w+Response/.test(xml) ? 'SAMLResponse' : 'SAMLRequest';
  const escape = (text: string): string =>
    encodeURIComponent(text).replace(/%../g, (code) => code.toLowerCase());
  const query = `${field}=${escape(deflateRawSync(xml).toString('base64'))}${relayState && `&RelayState=${escape(relayState)}`}`;
  if (!key) return query;
  const signed = `${query}&SigAlg=${escape(`http://www.w3.org/2001/04/xmldsig-more#rsa-${hash}`)}`;
  return `${signed}&Signature=${escape(sign(hash, Buffer.from(signed), key).toString('base64'))}`;
}

export interface Sent {
  url: string;
  relayState: string | undefined;
  xml: string;
  /** The text, or one attribute, of each element with this local name. */
  all(name: string, attribute?: string): string[];
  /** The status codes, outermost first and without their prefix. */
  status: string;
}

export function parseSent(url: string, xml: string, relayState?: string): Sent {
  const document = new DOMParser().parseFromString(xml, 'text/xml');
  const all: Sent['all'] = (name, attribute) =>
    [...document.getElementsByTagNameNS('*', name)].map(
      (one) => (attribute ? one.getAttribute(attribute) : one.textContent) ?? '',
    );
  const status = all('StatusCode', 'Value').map((code) => code.split(':').at(-1));
  return { url, relayState, xml, all, status: status.join(' ') };
}

/** The message that an answer has the browser carry to an app, by either binding. */
export function sentBy({ headers, text, status }: TestResponse): Sent {
  const location = headers.get('location') ?? headers.get('refresh')?.replace('0; url=', '');
  const query = new URLSearchParams(location?.split('?')[1]);
  const deflated = query.get('SAMLRequest') ?? query.get('SAMLResponse');
  if (location && deflated) {
    const xml = inflateRawSync(Buffer.from(deflated, 'base64')).toString();
    return parseSent(String(location.split('?')[0]), xml, query.get('RelayState') ?? undefined);
  }
  const page = new DOMParser().parseFromString(text, 'text/html');
  const [value, relayState] = [...page.getElementsByTagName('input')].map((input) =>
    String(input.getAttribute('value')),
  );
  const url = page.getElementsByTagName('form')[0]?.getAttribute('action');
  if (!url || !value) throw new Error(`No SAML message in ${status} ${location ?? text}`);
  return parseSent(url, Buffer.from(value, 'base64').toString(), relayState);
}
