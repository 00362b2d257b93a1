import type { Input, Unchecked } from '@muster/api-client';
import { msg } from '@muster/i18n/macro';
import { fieldError, unchecked, type Fields } from '../../../server/fields.ts';
import type { App } from '../app.ts';

export type SamlSettings = App['details'];

export const SOURCES = {
  email: msg`Email`,
  name: msg`Full name`,
  givenName: msg`Given name`,
  familyName: msg`Family name`,
  username: msg`Username`,
  id: msg`Muster ID`,
  groups: msg`Groups`,
  roles: msg`Roles`,
  employeeNumber: msg`Employee number`,
  department: msg`Department`,
  site: msg`Site`,
  phone: msg`Phone`,
  locale: msg`Language`,
};

function readAttributes(fields: Fields): Record<string, Unchecked> {
  const attributes = new Map<string, Unchecked>();
  for (const source of Object.keys(SOURCES)) {
    const field = `attribute.${source}`;
    const names = fields
      .text(field)
      .split(',')
      .map((name) => name.trim());
    for (const name of names.filter(Boolean)) {
      if (attributes.has(name)) throw fieldError(field, msg`Another attribute is named ${name}.`);
      attributes.set(name, unchecked(source));
    }
  }
  return Object.fromEntries(attributes);
}

export async function readSamlSettings(
  fields: Fields,
): Promise<Input<SamlSettings> & { metadataBase64?: string }> {
  const text = (name: keyof SamlSettings): Unchecked => fields.text(`details.${name}`);
  const signed = fields.checked('details.requireSignedRequests');
  const certificates = text('signingCertificates').split(/(?<=-----END CERTIFICATE-----)/);
  const file = fields.optionalFile('details.metadata');
  return {
    metadataBase64: file && Buffer.from(await file.arrayBuffer()).toString('base64'),
    entityId: text('entityId'),
    acsUrls: fields.lines('details.acsUrls'),
    logoutUrl: text('logoutUrl') || null,
    logoutResponseUrl: text('logoutResponseUrl') || null,
    logoutBinding: text('logoutBinding'),
    soapLogoutUrl: text('soapLogoutUrl') || null,
    signingCertificates: certificates.filter(Boolean),
    encryptionCertificate: text('encryptionCertificate') || null,
    // For a new app, an unticked box leaves it to the metadata.
    requireSignedRequests: signed || fields.checked('registered') ? signed : undefined,
    encryption: text('encryption'),
    nameIdFormat: text('nameIdFormat'),
    attributes: readAttributes(fields),
    idpInitiated: fields.checked('details.idpInitiated'),
    relayState: text('relayState') || null,
  };
}
