import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { createTestClock, loopbackCertificate, strictSmtp } from '@muster/test-kit';
import { jwtVerify } from 'jose';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadBaseSettings } from '../config/index.ts';
import { HOUR } from '../time/index.ts';
import { limitsOf } from './pace.ts';
import { smtpTransport } from './smtp.ts';

const MAIL = { to: 'ada@example.com', subject: 'Hello', paragraphs: [], code: '918273' };
const clock = createTestClock();

async function server(options) {
  const smtp = await strictSmtp(options);
  onTestFinished(smtp.stop);
  return { ...smtp, port: new URL(smtp.url).port };
}

async function fileWith(content) {
  const folder = await mkdtemp(join(tmpdir(), 'muster-test-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'file'), content);
  return join(folder, 'file');
}

/** Each call sends over a new connection, and gives `sent` or the failure. */
function senderWith(environment) {
  const transport = smtpTransport(environment.SMTP_URL, loadBaseSettings(environment), clock);
  return async () => {
    const connection = transport.connect();
    const outcome = connection.send(MAIL).then(() => 'sent');
    return outcome.catch(({ fault, message }) => `${fault}: ${message}`).finally(connection.close);
  };
}

describe('TLS', () => {
  it('keeps the password from another host without it, unless the URL says so', async () => {
    const { port, logins } = await server();
    // 0.0.0.0 is no loopback name, but reaches this test's server.
    const SMTP_URL = `smtp://muster:hunter2@0.0.0.0:${port}`;
    expect(await senderWith({ SMTP_URL })()).toMatch(/^no-tls/);
    expect(await senderWith({ SMTP_URL: `smtp://0.0.0.0:${port}` })()).toBe('sent');
    expect(logins).toEqual([]);

    expect(await senderWith({ SMTP_URL: `${SMTP_URL}?requireTLS=false` })()).toBe('sent');
    expect(await senderWith({ SMTP_URL: `${SMTP_URL}?ignoreTLS=true` })()).toBe('sent');
    expect(await senderWith({ SMTP_URL: SMTP_URL.replace('0.0.0.0', '127.0.0.1') })()).toBe('sent');
    expect(logins).toEqual(['hunter2', 'hunter2', 'hunter2']);
  });

  it('trusts a private CA only once it is named', async () => {
    const tls = await loopbackCertificate();
    const { port, logins } = await server({ tls });
    const SMTP_URL = `smtp://muster:hunter2@127.0.0.1:${port}`;
    expect(await senderWith({ SMTP_URL })()).toMatch(/^certificate: self.signed/);
    expect(await senderWith({ SMTP_URL, SMTP_CA_FILE: '/absent.pem' })()).toMatch(
      /^certificate: Cannot read SMTP_CA_FILE/,
    );
    expect(await senderWith({ SMTP_URL: SMTP_URL.replace('smtp', 'smtps') })()).toMatch(/^no-tls/);
    expect(logins).toEqual([]);
    expect(await senderWith({ SMTP_URL, SMTP_CA_FILE: await fileWith(tls.cert) })()).toBe('sent');
  });
});

it('takes the password and the code out of a reply', async () => {
  const { port, rules } = await server();
  rules.recipient = () => '554 5.7.1 Saw hunter2 and 918273';
  expect(await senderWith({ SMTP_URL: `smtp://muster:hunter2@127.0.0.1:${port}` })()).toBe(
    'refused: 554 5.7.1 Saw … and …',
  );
});

describe('OAuth', () => {
  const client = { SMTP_OAUTH_CLIENT_ID: 'app', SMTP_OAUTH_CLIENT_SECRET: 'app-secret' };

  async function setUp(environment, refusal) {
    const requests = [];
    const endpoint = createServer(async (request, response) => {
      const count = requests.push(Object.fromEntries(new URLSearchParams(await text(request))));
      const token = { access_token: `token-${count}`, expires_in: 3600 };
      response.writeHead(refusal ? 401 : 200).end(JSON.stringify(refusal ?? token));
    }).listen(0, '127.0.0.1');
    await once(endpoint, 'listening');
    onTestFinished(() => void endpoint.close());
    const smtp = await server();
    smtp.rules.login = (user) => (user === 'muster@example.com' ? undefined : '535 5.7.3 Who?');
    const send = senderWith({
      SMTP_URL: `smtp://muster%40example.com@127.0.0.1:${smtp.port}`,
      SMTP_OAUTH_TOKEN_URL: `http://127.0.0.1:${endpoint.address().port}/token`,
      ...environment,
    });
    return { ...smtp, send, requests };
  }

  it('gets one token by client credentials, and another when it ends or is refused', async () => {
    const { send, requests, logins, rules } = await setUp(client);
    expect([...(await Promise.all([send(), send()])), await send()]).toEqual(Array(3).fill('sent'));
    expect(requests).toEqual([
      {
        grant_type: 'client_credentials',
        client_id: 'app',
        client_secret: 'app-secret',
        scope: 'https://outlook.office365.com/.default',
      },
    ]);
    clock.advance(HOUR);
    expect(await send()).toBe('sent');

    rules.login = (_, token) => (token === 'token-2' ? `535 5.7.3 Bad ${token}` : undefined);
    expect(await send()).toBe('login-refused: 535 5.7.3 Bad …');
    expect(await send()).toBe('sent');
    expect(logins.map((token) => token.at(-1)).join('')).toBe('111223');
  });

  it('says why no token came, without the secret', async () => {
    const refusal = { error: 'invalid_client', error_description: 'app-secret has expired' };
    const { send, logins } = await setUp(client, refusal);
    expect(await send()).toBe('no-token: invalid_client: … has expired');
    expect(logins).toEqual([]);
  });

  it('takes a refresh token', async () => {
    const { send, requests } = await setUp({ ...client, SMTP_OAUTH_REFRESH_TOKEN: 'lasting' });
    expect([await send(), await send()]).toEqual(['sent', 'sent']);
    expect(requests).toMatchObject([{ grant_type: 'refresh_token', refresh_token: 'lasting' }]);
  });

  it("takes a service account's key, and quotes no damaged one", async () => {
    const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
    const key = JSON.stringify({ client_email: 'robot@example.com', private_key: pem });
    const { send, requests } = await setUp({ SMTP_OAUTH_KEY_FILE: await fileWith(key) });
    expect(await send()).toBe('sent');
    expect((await jwtVerify(requests[0].assertion, publicKey)).payload).toMatchObject({
      iss: 'robot@example.com',
      sub: 'muster@example.com',
      scope: 'https://mail.google.com/',
    });

    const damaged = await setUp({ SMTP_OAUTH_KEY_FILE: await fileWith(pem) });
    expect(await damaged.send()).toBe(
      "no-token: SMTP_OAUTH_KEY_FILE is not a service account's JSON key.",
    );
  });

  it('names the settings that are missing or unsafe', () => {
    expect(() => loadBaseSettings({ SMTP_URL: 'smtp://localhost', ...client })).toThrow(
      'OAuth for mail needs the mailbox as the user in SMTP_URL and SMTP_OAUTH_TOKEN_URL.',
    );
    const plain = { SMTP_URL: 'smtp://m@localhost', SMTP_OAUTH_TOKEN_URL: 'http://idp.example/t' };
    expect(() => loadBaseSettings({ ...plain, ...client })).toThrow('must start with https://');
  });
});

it.each([
  ['smtp.office365.com', {}, 30, 10_000],
  ['SMTP.gmail.com', {}, 60, 2000],
  ['smtp-relay.gmail.com', { SMTP_MAILS_PER_MINUTE: '0' }, null, 10_000],
  ['mail.example.com', {}, null, null],
  ['mail.example.com', { SMTP_MAILS_PER_DAY: '500' }, null, 500],
])('paces %s with %j', (host, more, perMinute, perDay) => {
  const settings = loadBaseSettings({ SMTP_URL: `smtp://${host}:587`, ...more });
  expect(limitsOf(settings)).toEqual({ perMinute, perDay });
});
