import { inflateRawSync } from 'node:zlib';
import { msg } from '@muster/i18n/macro';
import type { PageInput } from '../../base/pages/page.ts';
import { attribute, isNamed, readXml, type Element, type Name } from '../../base/xml/read.ts';
import { badMessage } from './context.ts';

export const MESSAGE_LIMITS = { bytes: 50_000, tags: 500 };
const LONGEST_RELAY_STATE = 2000;
const NC_NAME = /^[\p{L}_][\p{L}\p{N}_.-]{0,255}$/u;

export type Field = 'SAMLRequest' | 'SAMLResponse';

/** A message as it arrived. Until `authenticate` has seen it, anyone may have written it. */
export interface Received {
  xml: string;
  root: Element;
  relayState: string | undefined;
  /** Where it arrived. */
  endpoint: string;
  /** The Redirect binding signs the query, and not the XML. */
  querySignature: { octets: string; algorithm: string; value: string } | undefined;
}

function inflate(bytes: Buffer): Buffer {
  try {
    return inflateRawSync(bytes, { maxOutputLength: MESSAGE_LIMITS.bytes });
  } catch (error) {
    if (!(error instanceof RangeError))
      throw badMessage(msg`The app’s SAML message is wrong: it is not deflated and in base64.`);
    throw badMessage(
      msg`The app’s SAML message is wrong: it is larger than ${{ size: MESSAGE_LIMITS.bytes / 1000 }} kB.`,
    );
  }
}

/** The sender's own spelling of each parameter is what it signed (SAML Bindings, 3.4.4.1). */
function querySignatureOf({ request, query }: PageInput, field: Field): Received['querySignature'] {
  const value = query.get('Signature');
  if (!value) return undefined;
  const pairs = request.url.search.slice(1).split('&');
  const octets = [field, 'RelayState', 'SigAlg']
    .flatMap((name) => pairs.filter((pair) => new URLSearchParams(pair).has(name)))
    .join('&');
  return { octets, algorithm: query.get('SigAlg') ?? '', value: value.replaceAll(' ', '+') };
}

export function fieldsOf({ request, query, form }: PageInput): URLSearchParams {
  return request.method === 'POST' ? form : query;
}

/** Reads a message of the Redirect or the POST binding. */
export function receive(input: PageInput, field: Field, name: Name): Received {
  const fields = fieldsOf(input);
  const posted = fields === input.form;
  const [encoded, ...more] = fields.getAll(field);
  if (!encoded || more.length > 0)
    throw badMessage(msg`The app’s SAML message is wrong: it needs exactly one ${field}.`);
  const relayState = fields.get('RelayState') || undefined;
  if (Buffer.byteLength(relayState ?? '') > LONGEST_RELAY_STATE) {
    throw badMessage(
      msg`The app’s SAML message is wrong: its RelayState is longer than ${{ size: LONGEST_RELAY_STATE }} bytes.`,
    );
  }

  // A plus that was not escaped arrives as a space.
  const bytes = Buffer.from(encoded.replaceAll(' ', '+'), 'base64');
  // Some libraries deflate what they post, too.
  const isPlain = posted && /^\s*<[?!\w]/.test(bytes.toString('utf8', 0, 100));
  const xml = (isPlain ? bytes : inflate(bytes)).toString().trim();
  const root = readXml(xml, MESSAGE_LIMITS);
  if (!isNamed(root, name) || attribute(root, 'Version') !== '2.0') {
    throw badMessage(
      msg`The app’s SAML message is wrong: it is no ${{ kind: String(name.split(':')[1]) }} of SAML 2.0.`,
    );
  }
  if (!NC_NAME.test(attribute(root, 'ID') ?? '')) {
    throw badMessage(
      msg`The app’s SAML message is wrong: it needs an ID that starts with a letter or an underscore.`,
    );
  }
  const { origin, pathname } = input.request.url;
  const querySignature = posted ? undefined : querySignatureOf(input, field);
  return { xml, root, relayState, endpoint: origin + pathname, querySignature };
}
