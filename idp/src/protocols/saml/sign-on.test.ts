import { X509Certificate } from 'node:crypto';
import { DAY, MINUTE } from '@muster/service-kit/time';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  APP_CERTIFICATE,
  APP_KEY,
  message,
  OTHER_KEY,
  parseSent,
  redirectQuery,
  samlApp,
  sentBy,
} from '../../../test/saml.ts';
import {
  checkSchema,
  checkSignature,
  decrypt,
  hasXmlTools,
  signWithXmlsec,
} from '../../../test/saml-tools.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

const NAME = 'Zoë <b>&amp; "Q" ]]> $& \u2028 van Sample';
const CLASSES = 'urn:oasis:names:tc:SAML:2.0:ac:classes:';
const PPT = `${CLASSES}PasswordProtectedTransport`;
const MFA = 'https://refeds.org/profile/mfa';
let idp, person, browser, strong, certificate, destination;

const request = (app, attributes?, content?) => message('AuthnRequest', app, attributes, content);
const ask = (xml, options = {}, who = browser) =>
  who.get(`/saml/sso?${redirectQuery(xml, options)}`);
const follow = (answer, who = browser) => who.get(answer.headers.get('location'));
const post = (xml) =>
  idp.browser().post('/saml/sso', {
    form: { SAMLRequest: Buffer.from(xml).toString('base64') },
    headers: { 'sec-fetch-site': 'cross-site' },
  });
const policy = (format) => `<p:NameIDPolicy Format="urn:oasis:names:tc:SAML:${format}"/>`;
const context = (comparison, classes) =>
  `<p:RequestedAuthnContext Comparison="${comparison}">${classes.map((name) => `<a:AuthnContextClassRef>${name}</a:AuthnContextClassRef>`).join('')}</p:RequestedAuthnContext>`;

function expectRefusal(answer, cause) {
  expect([answer.status, answer.text]).toEqual([400, expect.stringContaining(cause)]);
  expect(answer.text).not.toContain('SAMLResponse');
}

beforeAll(async () => {
  idp = await startTestIdp();
  person = await idp.addPerson({ groups: ['R&D', 'Sales'] });
  // A new name cannot hold a line separator, but a stored one may.
  await idp.core.db.execute('UPDATE people SET name = $2, locale = $3 WHERE id = $1', [
    person.id,
    NAME,
    'en',
  ]);
  await idp.addPerson({ groups: ['Board'] });
  const encrypted = (encryption) => ({ encryption, encryptionCertificate: APP_CERTIFICATE });
  const attributes = {
    'urn:oid:2.5.4.4': 'familyName',
    cn: 'name',
    memberOf: 'groups',
    tel: 'phone',
    lang: 'locale',
  };
  const applied = await idp.apply({
    apps: [
      samlApp('plain', { acsUrls: ['https://plain.example/acs', 'https://plain.example/second'] }),
      samlApp('mapped', { attributes, nameIdFormat: 'username', relayState: '/home' }),
      samlApp('bare', { attributes: {}, idpInitiated: false }),
      samlApp('signed', { signingCertificates: [APP_CERTIFICATE], requireSignedRequests: true }),
      samlApp('aes256-gcm', encrypted('aes256-gcm')),
      samlApp('aes256-cbc', encrypted('aes256-cbc')),
      samlApp('board', {}, { allowedGroups: ['Board'] }),
      samlApp('strict', {}, { minimumAcr: 'urn:muster:acr:otp' }),
    ],
  });
  expect(applied.attributes).toMatchObject({ created: 8 });
  browser = await idp.signIn(person);
  strong = await idp.signIn(person, 'otp');
  const copies = await Promise.all([1, 2, 3].map(() => idp.browser().get('/saml/certificate.pem')));
  expect(new Set(copies.map(({ text }) => text)).size).toBe(1);
  certificate = copies[0].text;
  destination = `Destination="${idp.url}/saml/sso"`;
});
afterAll(() => idp.stop());

describe.skipIf(!hasXmlTools)('as xmllint and xmlsec1 see it', () => {
  it('publishes valid metadata', async () => {
    const { text } = await idp.browser().get('/saml/metadata');
    checkSchema(text, 'metadata');
    const [base64] = parseSent('', text).all('X509Certificate');
    expect(String(new X509Certificate(Buffer.from(base64, 'base64')))).toBe(certificate);
  });

  it.each(['plain', 'mapped', 'bare'])(
    'signs a valid response and assertion for %s',
    async (app) => {
      const { xml } = sentBy(await ask(request(app)));
      checkSchema(xml, 'protocol');
      for (const name of ['Response', 'Assertion']) {
        checkSignature(xml, name, certificate);
        expect(() => checkSignature(xml, name, APP_CERTIFICATE)).toThrow();
        expect(() =>
          checkSignature(xml.replace('urn:sample', 'urn:other'), name, certificate),
        ).toThrow();
      }
    },
  );

  it('signs a valid refusal', async () => {
    const { xml } = sentBy(await ask(request('plain', 'IsPassive="true"'), {}, idp.browser()));
    checkSchema(xml, 'protocol');
    checkSignature(xml, 'Response', certificate);
    expect(() => checkSchema(xml.replace(' Version="2.0"', ''), 'protocol')).toThrow('Version');
  });

  it.each(['aes256-gcm', 'aes256-cbc'])('encrypts a signed assertion with %s', async (app) => {
    const { xml, all } = sentBy(await ask(request(app)));
    expect(all('EncryptionMethod', 'Algorithm')[0]).toContain(app);
    expect(xml).not.toContain(person.email);
    checkSchema(xml, 'protocol');
    checkSignature(xml, 'Response', certificate);
    const opened = decrypt(xml, APP_KEY);
    checkSignature(opened, 'Assertion', certificate);
    expect(parseSent('', opened).all('AttributeValue')).toContain(person.email);
  });

  it('takes a signed POST, and nothing that was changed or wrapped', async () => {
    const xml = signWithXmlsec(request('signed', destination), APP_KEY).replace(/^<\?.*/, '');
    expect(sentBy(await follow(await post(xml))).status).toBe('Success');

    expectRefusal(
      await post(xml.replace(' Version', ' IsPassive="true" Version')),
      'fits no certificate',
    );
    expectRefusal(
      await post(signWithXmlsec(request('signed', destination), OTHER_KEY)),
      'fits no certificate',
    );
    const [signature] = xml.match(/<Signature.*<\/Signature>/s);
    const inner = `${signature}<p:Extensions>${xml.replace(signature, '')}</p:Extensions>`;
    const wrapped = request('signed', destination, inner);
    expectRefusal(await post(wrapped), 'fits no certificate');
    expectRefusal(await post(wrapped.replace('ID="_request"', 'ID="_outer"')), 'cover the whole');
  });
});

it('addresses the assertion to one app, one request and five minutes', async () => {
  const sent = sentBy(await ask(request('plain')));
  expect(sent).toMatchObject({
    url: 'https://plain.example/acs',
    status: 'Success',
    relayState: undefined,
  });
  expect(sent.all('Audience')).toEqual(['urn:sample:plain']);
  expect(sent.all('Issuer')).toEqual(Array(2).fill(`${idp.url}/saml/metadata`));
  expect(sent.all('Response', 'Destination')).toEqual([sent.url]);
  expect(sent.all('SubjectConfirmationData', 'Recipient')).toEqual([sent.url]);
  expect(sent.all('SubjectConfirmationData', 'InResponseTo')).toEqual(['_request']);
  const until = Date.parse(sent.all('Conditions', 'NotOnOrAfter')[0]);
  expect(Math.round((until - idp.clock.now()) / MINUTE)).toBe(5);
});

it('gives RelayState back as it came, as text', async () => {
  const relayState = '/a b?c=1&d="><script>é';
  expect(sentBy(await ask(request('plain'), { relayState })).relayState).toBe(relayState);
});

it('sends the mapped attributes that have a value, and no others', async () => {
  const { all } = sentBy(await ask(request('mapped')));
  expect(all('Attribute', 'Name').sort()).toEqual(['cn', 'lang', 'memberOf', 'urn:oid:2.5.4.4']);
  expect(all('AttributeValue').sort()).toEqual([
    'R&D',
    'Sales',
    'Sample',
    NAME.replace('\u2028', '\n'),
    'en',
  ]);
});

it('names a person as the app asks, unless an admin chose', async () => {
  const nameAt = async (app, content = '', who = browser) =>
    sentBy(await ask(request(app, '', content), {}, who)).all('NameID')[0];
  const lasting = await nameAt('plain');
  expect(lasting).toMatch(/^[\da-f]{64}$/);
  expect(await nameAt('plain', policy('2.0:nameid-format:persistent'), strong)).toBe(lasting);
  expect(await nameAt('plain', policy('1.1:nameid-format:unspecified'))).toBe(lasting);
  expect(await nameAt('bare')).not.toBe(lasting);
  const transient = policy('2.0:nameid-format:transient');
  expect(await nameAt('plain', transient)).not.toBe(await nameAt('plain', transient, strong));
  expect(await nameAt('plain', policy('1.1:nameid-format:emailAddress'))).toBe(person.email);
  expect(await nameAt('mapped', transient)).toBe(person.username);
});

it('sends assertions only to registered endpoints', async () => {
  const at = (attribute) => ask(request('plain', `AssertionConsumerService${attribute}`));
  expect(sentBy(await at('URL="https://plain.example/second"')).url).toMatch(/second$/);
  expect(sentBy(await at('Index="1"')).url).toMatch(/second$/);
  for (const wrong of [
    'URL="https://plain.example/acs/x"',
    'URL="https://bare.example/acs"',
    'Index="2"',
    'Index="length"',
  ]) {
    expectRefusal(await at(wrong), 'is not registered');
  }
});

it('checks the signature of a redirect over the sender’s own spelling', async () => {
  const xml = request('signed', destination);
  const query = redirectQuery(xml, { key: APP_KEY, relayState: '/one' });
  expect(sentBy(await browser.get(`/saml/sso?${query}`)).status).toBe('Success');
  expectRefusal(
    await browser.get(`/saml/sso?${query.replace('%2fone', 'two')}`),
    'fits no certificate',
  );
  expectRefusal(await browser.get(`/saml/sso?Relay%53tate=two&${query}`), 'fits no certificate');
  expectRefusal(await ask(xml), 'must be signed');
  expectRefusal(await ask(xml, { key: OTHER_KEY }), 'fits no certificate');
  expectRefusal(await ask(xml, { key: APP_KEY, hash: 'sha1' }), 'RSA-SHA256');
  expectRefusal(await ask(request('signed'), { key: APP_KEY }), 'Destination must be');
});

it.each([
  ['a DTD', `<!DOCTYPE a [<!ENTITY b "c">]>${request('plain')}`, 'DTD is refused'],
  ['its size', request('plain', '', ' '.repeat(50_000)), 'larger than 50 kB'],
  ['its depth', request('plain', '', '<x>'.repeat(40) + '</x>'.repeat(40)), 'more than 32 deep'],
  ['its tags', request('plain', '', '<x/>'.repeat(500)), 'more than 500 tags'],
  ['broken XML', request('plain', '', '<x>'), 'not well-formed'],
  ['another message', message('LogoutRequest', 'plain'), 'no AuthnRequest'],
  ['a missing ID', request('plain').replace('ID="_request"', ''), 'needs an ID'],
  ['an unknown app', request('nobody'), 'no app has the entity ID'],
  ['a comment in the issuer', request('plain<!---->x'), 'no app has the entity ID'],
  ['another destination', request('plain', 'Destination="https://else.example"'), 'Destination'],
])('refuses a request for %s, by either binding', async (_name, xml, cause) => {
  expectRefusal(await ask(xml), cause);
  expectRefusal(await post(xml), cause);
});

it.each([
  ['plain', '', policy('2.0:nameid-format:kerberos'), 'Requester InvalidNameIDPolicy'],
  [
    'plain',
    'ProtocolBinding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"',
    '',
    'Requester UnsupportedBinding',
  ],
  ['plain', '', context('exact', [`${CLASSES}Kerberos`]), 'Responder NoAuthnContext'],
  ['plain', '', context('better', ['urn:muster:acr:passkey']), 'Responder NoAuthnContext'],
  [
    'plain',
    '',
    '<a:Subject><a:NameID>other@example.com</a:NameID></a:Subject>',
    'Responder AuthnFailed',
  ],
  ['plain', 'IsPassive="true" ForceAuthn="true"', '', 'Responder NoPassive'],
  ['strict', 'IsPassive="1"', '', 'Responder NoPassive'],
  ['board', 'IsPassive="true"', '', 'Responder RequestDenied'],
])('tells %s why not: %s%s', async (app, attributes, content, status) => {
  const sent = sentBy(await ask(request(app, attributes, content)));
  expect([sent.status, sent.all('Assertion')]).toEqual([status, []]);
});

it.each([
  ['exact', [PPT], PPT, PPT],
  ['exact', [PPT, MFA], PPT, MFA],
  ['exact', [`${CLASSES}Kerberos`, MFA], undefined, MFA],
  ['minimum', ['urn:muster:acr:email'], undefined, 'urn:muster:acr:email'],
  ['minimum', ['urn:muster:acr:passkey'], undefined, undefined],
  ['better', [PPT], undefined, 'urn:muster:acr:otp'],
  ['maximum', [MFA], PPT, MFA],
  ['maximum', [PPT], PPT, PPT],
])('meets the context %s %j', async (comparison, classes, ...expected) => {
  const stated = async (who) => {
    const answer = await ask(request('plain', '', context(comparison, classes)), {}, who);
    if (answer.headers.get('location')?.startsWith('/sign-in?')) return undefined;
    return sentBy(answer).all('AuthnContextClassRef')[0];
  };
  expect([await stated(browser), await stated(strong)]).toEqual(expected);
});

it('holds a launch to the app’s groups, level and settings', async () => {
  const sent = sentBy(await browser.get('/saml/launch?app=mapped&RelayState=https://else.example'));
  expect(sent).toMatchObject({ status: 'Success', relayState: '/home' });
  expect(sent.xml).not.toContain('InResponseTo');
  expect((await browser.get('/saml/launch?app=bare')).status).toBe(403);
  expect((await browser.get('/saml/launch?app=board')).text).toContain(
    'You have no access to board',
  );
  expect((await browser.get('/saml/launch?app=muster-portal')).status).toBe(404);
  expect((await follow(await browser.get('/saml/launch?app=strict'))).text).toContain(
    'name="code"',
  );
  const raised = sentBy(await strong.get('/saml/launch?app=strict'));
  expect(raised.all('AuthnContextClassRef')).toEqual(['urn:muster:acr:otp']);
});

async function signInAt(path, who) {
  const form = { identifier: person.username, password: PASSWORD };
  return follow(await follow(await who.post(path, { form }), who), who);
}

it('asks for the password again under ForceAuthn', async () => {
  const own = await idp.signIn(person);
  idp.clock.advance(MINUTE);
  const path = (await ask(request('plain', 'ForceAuthn="true"'), {}, own)).headers.get('location');
  expect((await own.get(path)).text).toContain('type="password"');
  const [instant] = sentBy(await signInAt(path, own)).all('AuthnStatement', 'AuthnInstant');
  expect(instant.slice(0, 19)).toBe(idp.clock.now().toISOString().slice(0, 19));
});

it('takes each of two tabs to its own app, even the next day, unless its address has gone', async () => {
  const own = idp.browser();
  const second = 'AssertionConsumerServiceURL="https://plain.example/second"';
  const tabs = [];
  for (const xml of [request('plain'), request('bare'), request('plain', second)]) {
    tabs.push((await ask(xml, {}, own)).headers.get('location'));
  }
  idp.clock.advance(DAY);
  await idp.apply({ apps: [samlApp('plain')] });
  expect(sentBy(await signInAt(tabs[1], own)).url).toBe('https://bare.example/acs');
  expect(sentBy(await follow(await own.get(tabs[0]), own)).url).toBe('https://plain.example/acs');
  expectRefusal(await follow(await own.get(tabs[2]), own), 'no longer registered');
});
