import { X509Certificate } from 'node:crypto';
import { DAY } from '@muster/service-kit/time';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { message, parseSent, redirectQuery, samlApp, sentBy } from '../../../test/saml.ts';
import { checkSchema, checkSignature, hasXmlTools } from '../../../test/saml-tools.ts';
import { startTestIdp } from '../../../test/setup.ts';

let idp;

beforeAll(async () => {
  idp = await startTestIdp();
  await idp.apply({ apps: [samlApp('plain')] });
});
afterAll(() => idp.stop());

const fetchText = async (path) => (await idp.browser().get(path)).text;
const take = (step) =>
  idp.browser().post('/api/v1/operator/saml-certificate', {
    token: idp.settings.operatorToken,
    json: step && { step },
  });
const certificateOf = async (step) => (await take(step)).attributes.certificate;
async function lastAudited() {
  const rows =
    "SELECT detail FROM audit_log WHERE action = 'saml_certificate.replaced' ORDER BY position";
  return (await idp.core.db.query(rows)).at(-1).detail;
}
const bare = (pem) => pem.replace(/-----.*-----|\n/g, '');

/** The metadata lists exactly these certificates, and the first one signs. */
async function expectPublished(signing, ...next) {
  const metadata = await fetchText('/saml/metadata');
  expect(parseSent('', metadata).all('X509Certificate')).toEqual([signing, ...next].map(bare));
  expect(await fetchText('/saml/certificate.pem')).toBe(signing);
  const query = redirectQuery(message('AuthnRequest', 'plain', 'IsPassive="true"'));
  const response = sentBy(await idp.browser().get(`/saml/sso?${query}`));
  expect(response.all('X509Certificate')).toEqual([bare(signing)]);
  if (!hasXmlTools) return;
  checkSchema(metadata, 'metadata');
  checkSignature(response.xml, 'Response', signing);
}

it('keeps a sealed key for twenty years', async () => {
  const { validFrom, validTo } = new X509Certificate(await fetchText('/saml/certificate.pem'));
  expect(Math.round((Date.parse(validTo) - Date.parse(validFrom)) / DAY / 365)).toBe(20);
  const { sealed } = await idp.core.db.prisma.samlKey.findFirstOrThrow();
  expect(sealed + Buffer.from(sealed, 'base64url')).not.toContain('PRIVATE');
});

it('publishes the next certificate beside the present one, until the switch', async () => {
  const present = await fetchText('/saml/certificate.pem');
  expect((await take('switch')).code).toBe('no_next_certificate');
  const next = await certificateOf('announce');
  expect(await certificateOf('announce')).toBe(next);
  await expectPublished(present, next);
  expect(await certificateOf('switch')).toBe(next);
  await expectPublished(next);
  expect(await lastAudited()).toEqual({ step: 'switch' });
});

it('replaces both at once after a leak', async () => {
  const leaked = [await fetchText('/saml/certificate.pem'), await certificateOf('announce')];
  const fresh = await certificateOf();
  expect(leaked).not.toContain(fresh);
  await expectPublished(fresh);
  expect(await lastAudited()).toEqual({ step: 'replace' });
});
