import { verify } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { SECOND } from '@muster/service-kit/time';
import { eventually } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addStaff } from '../../../test/admin.ts';
import {
  APP_CERTIFICATE,
  APP_KEY,
  message,
  parseSent,
  redirectQuery,
  samlApp,
  sentBy,
} from '../../../test/saml.ts';
import { checkSchema, checkSignature, hasXmlTools } from '../../../test/saml-tools.ts';
import { startTestIdp } from '../../../test/setup.ts';

const BINDING = 'Binding="urn:oasis:names:tc:SAML:2.0:bindings';
const METADATA = `<?xml version="1.0" encoding="utf-8"?>
<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="urn:sample:imported">
  <SPSSODescriptor AuthnRequestsSigned="1" protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <KeyDescriptor><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data>
      <X509Certificate>${APP_CERTIFICATE.replace(/-----.*-----/g, '')}</X509Certificate>
    </X509Data></KeyInfo></KeyDescriptor>
    <SingleLogoutService ${BINDING}:HTTP-POST" Location="https://i.example/out" ResponseLocation="https://i.example/done"/>
    <NameIDFormat> urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress </NameIDFormat>
    <AssertionConsumerService ${BINDING}:HTTP-Artifact" index="0" Location="https://i.example/artifact"/>
    <AssertionConsumerService ${BINDING}:HTTP-POST" index="1" Location="https://i.example/one?a=1&amp;b=2"/>
    <AssertionConsumerService ${BINDING}:HTTP-POST" index="7" isDefault="true" Location="https://i.example/seven"/>
  </SPSSODescriptor>
</EntityDescriptor>`;
const ENTITY = METADATA.replace(/^<\?.*/, '');
const group = (content) =>
  `<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata">${content}</EntitiesDescriptor>`;

let idp, admin, person, certificate;
const soapCalls = [];
let soapStatus = 200;
const soapApp = createServer(async (request, response) => {
  const status = soapStatus;
  soapCalls.push(await text(request));
  response.writeHead(status).end();
});

beforeAll(async () => {
  await once(soapApp.listen(0, '127.0.0.1'), 'listening');
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'] });
  person = await idp.addPerson();
  const out = (app) => ({ logoutUrl: `https://${app}.example/out` });
  await idp.apply({
    apps: [
      samlApp('asker', out('asker')),
      samlApp('by-post', { ...out('by-post'), logoutBinding: 'post' }),
      samlApp('by-redirect', out('by-redirect')),
      samlApp('by-soap', {
        ...out('by-soap'),
        soapLogoutUrl: `http://127.0.0.1:${soapApp.address().port}`,
      }),
      samlApp('deaf'),
      samlApp('signed', {
        ...out('signed'),
        signingCertificates: [APP_CERTIFICATE],
        requireSignedRequests: true,
      }),
    ],
  });
  certificate = (await idp.browser().get('/saml/certificate.pem')).text;
});
afterAll(async () => {
  await idp.stop();
  soapApp.close();
});

describe('metadata', () => {
  const imported = (metadata, more = {}) =>
    idp.apply({ apps: [{ clientId: 'imported', kind: 'saml', details: { metadata, ...more } }] });

  it('gives the endpoints, certificates and wishes of an app', async () => {
    expect((await imported(METADATA)).attributes).toMatchObject({ created: 1 });
    expect((await admin.get('/apps/imported')).attributes.details).toMatchObject({
      entityId: 'urn:sample:imported',
      acsUrls: ['https://i.example/seven', 'https://i.example/one?a=1&b=2'],
      logoutUrl: 'https://i.example/out',
      logoutResponseUrl: 'https://i.example/done',
      logoutBinding: 'post',
      signingCertificates: [APP_CERTIFICATE],
      encryptionCertificate: APP_CERTIFICATE,
      requireSignedRequests: true,
    });
    const attributes = `Destination="${idp.url}/saml/sso" AssertionConsumerServiceIndex="1"`;
    const query = redirectQuery(message('AuthnRequest', 'imported', attributes), { key: APP_KEY });
    const sent = sentBy(await (await idp.signIn(person)).get(`/saml/sso?${query}`));
    expect([sent.url, sent.all('NameID')]).toEqual([
      'https://i.example/one?a=1&b=2',
      [person.email],
    ]);
  });

  it.each([
    ['a BOM, a blank line and CRLF', `\ufeff\r\n${METADATA.replaceAll('\n', '\r\n')}`],
    [
      'a prefix',
      METADATA.replace('xmlns=', 'xmlns:m=').replace(/<(\/?)(?!KeyInfo|X509)(?=[A-Z])/g, '<$1m:'),
    ],
    ['a group of one', group(ENTITY)],
    ['a name in an old encoding', `${METADATA}<!-- M\ufffdller -->`],
  ])('reads the same with %s', async (_name, metadata) => {
    expect((await imported(metadata)).attributes).toMatchObject({ unchanged: 1 });
  });

  it.each(['utf16le', 'latin1'])(
    'reads the same from the bytes of a file in %s',
    async (encoding) => {
      const metadataBase64 = Buffer.from(`${METADATA}<!-- Müller -->`, encoding).toString('base64');
      expect((await imported(undefined, { metadataBase64 })).attributes).toMatchObject({
        unchanged: 1,
      });
      expect((await imported(METADATA, { metadataBase64 })).text).toContain('not both');
    },
  );

  it.each([
    ['DTD is refused', `<!DOCTYPE x [<!ENTITY a "b">]>${ENTITY}`],
    ['larger than 500 kB', METADATA + ' '.repeat(500_000)],
    ['not well-formed', METADATA.slice(0, -30)],
    ['not its address', 'https://i.example/metadata'],
    ['no EntityDescriptor', '<html/>'],
    ['no SAML 2.0 service provider', METADATA.replaceAll('SPSSO', 'IDPSSO')],
    ['2 service providers', group(ENTITY + ENTITY)],
    ['HTTP-POST binding', METADATA.replaceAll('HTTP-POST', 'PAOS')],
    ['acsUrls will not do', METADATA.replace('https://i.example/seven', 'javascript:alert(1)')],
    ['X.509 certificate', METADATA.replace('MII', 'AAA')],
  ])('is refused, saying "%s"', async (cause, metadata) => {
    const { body } = await imported(metadata);
    expect(body.errors[0].detail).toContain(cause);
    expect(new Set(body.errors.map(({ source }) => source.pointer))).toEqual(
      new Set(['/apps/0/details/metadata']),
    );
  });

  it.each([
    ['entityId', { entityId: 'urn:sample:asker' }],
    ['signingCertificates', { requireSignedRequests: true }],
    ['encryptionCertificate', { encryption: 'aes256-gcm' }],
    ['encryptionCertificate', { encryptionCertificate: APP_KEY }],
    ['attributes/secret', { attributes: { secret: 'passwordHash' } }],
  ])('may be left out, but %s must then fit', async (field, details) => {
    const { body } = await idp.apply({ apps: [samlApp('new', details)] });
    expect(body.errors[0].source.pointer).toBe(`/apps/0/details/${field}`);
  });
});

describe('single logout', () => {
  async function signInTo(...apps) {
    const browser = await idp.signIn(person);
    const indexes = {};
    for (const app of apps) {
      const sent = sentBy(await browser.get(`/saml/launch?app=${app}`));
      indexes[app] = sent.all('AuthnStatement', 'SessionIndex')[0];
    }
    const isSignedIn = async () => (await browser.get('/api/v1/auth/status')).status === 200;
    return { browser, indexes, isSignedIn };
  }
  const logout = (app, index, attributes = '') =>
    message(
      'LogoutRequest',
      app,
      attributes,
      `<a:NameID>x</a:NameID>${index ? `<p:SessionIndex>${index}</p:SessionIndex>` : ''}`,
    );
  const send = (xml, options = {}) => idp.browser().get(`/saml/slo?${redirectQuery(xml, options)}`);
  const reply = (app, sent, code = 'Success') =>
    send(
      message(
        'LogoutResponse',
        app,
        `InResponseTo="${sent.all('LogoutRequest', 'ID')}"`,
        `<p:Status><p:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:${code}"/></p:Status>`,
      ),
    );

  it.skipIf(!hasXmlTools)(
    'ends the session, tells each other app, and answers the first',
    async () => {
      const { indexes, isSignedIn } = await signInTo('asker', 'by-post', 'by-redirect', 'by-soap');
      const other = await signInTo('asker');
      const first = sentBy(await send(logout('asker', indexes.asker), { relayState: '/bye' }));
      expect([await isSignedIn(), await other.isSignedIn()]).toEqual([false, true]);
      expect([first.url, first.all('SessionIndex')]).toEqual([
        'https://by-post.example/out',
        [indexes['by-post']],
      ]);
      checkSignature(first.xml, 'LogoutRequest', certificate);

      const redirect = await reply('by-post', first);
      const second = sentBy(redirect);
      expect(second.all('SessionIndex')).toEqual([indexes['by-redirect']]);
      const [signed, signature] = redirect.headers
        .get('location')
        .split('?')[1]
        .split('&Signature=');
      const bytes = Buffer.from(decodeURIComponent(signature), 'base64');
      expect(verify('sha256', Buffer.from(signed), certificate, bytes)).toBe(true);

      const last = sentBy(await reply('by-redirect', second));
      expect(last).toMatchObject({
        url: 'https://asker.example/out',
        status: 'Success',
        relayState: '/bye',
      });
      expect(last.all('LogoutResponse', 'InResponseTo')).toEqual(['_request']);
      for (const { xml } of [first, second, last]) checkSchema(xml, 'protocol');

      await eventually(async () => expect(soapCalls.join()).toContain(indexes['by-soap']));
      checkSignature(soapCalls.pop(), 'LogoutRequest', certificate);
    },
  );

  it('reports a partial logout when an app cannot be told, fails, or another answers for it', async () => {
    const { indexes } = await signInTo('asker', 'deaf');
    expect(sentBy(await send(logout('asker', indexes.asker))).status).toBe('Success PartialLogout');
    for (const [app, code] of [
      ['by-post', 'Responder'],
      ['deaf', 'Success'],
      ['signed', 'Success'],
    ]) {
      const { indexes } = await signInTo('asker', 'by-post');
      const sent = sentBy(await send(logout('asker', indexes.asker)));
      expect(sentBy(await reply(app, sent, code)).status).toBe('Success PartialLogout');
    }
  });

  it('asks the person when a request names no session of that app', async () => {
    const { browser, indexes, isSignedIn } = await signInTo('asker');
    let path;
    for (const xml of [logout('deaf', indexes.asker), logout('asker', '_guess'), logout('asker')]) {
      path = (await send(xml)).headers.get('location');
      expect((await browser.get(path)).text).toContain('Sign out?');
    }
    const forged = await browser.post(path, {
      form: {},
      headers: { 'sec-fetch-site': 'cross-site' },
    });
    expect([forged.status, await isSignedIn()]).toEqual([403, true]);
    expect(sentBy(await browser.post(path, { form: {} })).status).toBe('Success');
    expect(await isSignedIn()).toBe(false);
    expect(sentBy(await browser.get(path)).status).toBe('Success');
  });

  it('refuses a request that has expired, or lacks a required signature', async () => {
    const { indexes, isSignedIn } = await signInTo('signed');
    const to = `Destination="${idp.url}/saml/slo"`;
    const old = logout('signed', indexes.signed, `${to} NotOnOrAfter="2020-01-01T00:00:00Z"`);
    expect((await send(old, { key: APP_KEY })).text).toContain('has expired');
    expect((await send(logout('signed', indexes.signed, to))).text).toContain('must be signed');
    expect(await isSignedIn()).toBe(true);
    expect(sentBy(await send(logout('signed', indexes.signed, to), { key: APP_KEY })).status).toBe(
      'Success',
    );
  });

  it('takes the browser past its apps after a sign-out elsewhere', async () => {
    const { browser, indexes } = await signInTo('by-redirect', 'deaf');
    const sent = sentBy(await browser.post('/sign-out/confirm', { form: {} }));
    expect(sent.all('SessionIndex')).toEqual([indexes['by-redirect']]);
    expect((await reply('by-redirect', sent)).text).toContain('You may still be signed in to deaf');
  });

  it('keeps calling a SOAP app that is away, when an admin ends the session', async () => {
    const { indexes } = await signInTo('by-soap');
    const calls = () =>
      soapCalls.filter((xml) => parseSent('', xml).all('SessionIndex')[0] === indexes['by-soap']);
    const where = { sessionIndex: indexes['by-soap'] };
    const { sessionId } = await idp.core.db.prisma.samlSignIn.findUniqueOrThrow({ where });
    soapStatus = 503;
    expect((await admin.delete(`/sessions/${sessionId}`)).status).toBe(204);
    await eventually(async () => expect(calls()).toHaveLength(1));
    soapStatus = 200;
    await eventually(async () => {
      idp.clock.advance(SECOND);
      expect(calls().length).toBeGreaterThan(1);
    });
  });
});
