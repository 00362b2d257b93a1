import { randomToken } from '@muster/service-kit/crypto';
import type { Name } from '../../base/xml/read.ts';
import { declare, element, type Attributes, type Content, type Xml } from '../../base/xml/write.ts';
import type { Saml } from './context.ts';

const CODES = 'urn:oasis:names:tc:SAML:2.0:status:';
export const SUCCESS = `${CODES}Success`;

export interface Status {
  code: 'Success' | 'Requester' | 'Responder';
  detail?: string | undefined;
  message?: string;
}

export function newId(): string {
  return `_${randomToken()}`;
}

/** A protocol message or an assertion, with what all of them begin with. */
export function issued(
  { clock, entityId }: Saml,
  name: Name,
  attributes: Attributes,
  ...content: Content[]
): Xml {
  const namespaces = name.startsWith('samlp:') ? declare('samlp', 'saml') : declare('saml');
  const common = { ...namespaces, ID: newId(), Version: '2.0', IssueInstant: clock.now() };
  const issuer = element('saml:Issuer', {}, entityId);
  return element(name, { ...common, ...attributes }, issuer, content);
}

export function statusElement({ code, detail, message }: Status): Xml {
  const inner = detail && element('samlp:StatusCode', { Value: CODES + detail });
  return element(
    'samlp:Status',
    {},
    element('samlp:StatusCode', { Value: CODES + code }, inner),
    message && element('samlp:StatusMessage', {}, message),
  );
}
