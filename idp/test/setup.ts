import { randomUUID } from 'node:crypto';
import { loadSettings } from '@muster/service-kit/config';
import type { Environment } from '@muster/service-kit/config';
import { epochSeconds, SECOND, systemClock } from '@muster/service-kit/time';
import {
  basic,
  createSurroundings,
  createTestClock,
  freePorts,
  httpClient,
} from '@muster/test-kit';
import type { HttpClient, TestResponse, TestSurroundings } from '@muster/test-kit';
import { generateSecret, generateSync } from 'otplib';
import { vi } from 'vitest';
import { startIdp } from '../src/app.ts';
import type { Idp } from '../src/app.ts';
import type { AppDefinition } from '../src/access/apps/definition.ts';
import { hashPassword } from '../src/methods/password/hashing.ts';
import { seedSigningKeys } from './signing-keys.ts';

export const PASSWORD = 'a sample passphrase for tests';

/** Argon2id is slow, so sample people share one hash of `PASSWORD`. */
let sharedHash: Promise<string> | undefined;

export interface TestPerson {
  id: string;
  username: string;
  email: string;
  totpSecret: string;
  /** The code of the current time step, or of one so many steps away. */
  code(steps?: number): string;
}

export interface TestApp {
  clientId: string;
  clientSecret: string;
  redirectUri: string;
  /** Sends the app's Basic credentials. */
  http: HttpClient;
}

export interface TestIdp extends TestSurroundings, Pick<Idp, 'core' | 'routes'> {
  url: string;
  /** A new browser, with no cookies. It sends `X-Requested-With`. */
  browser(): HttpClient;
  apply(definitions: object): Promise<TestResponse>;
  /** With a password and an authenticator, unless `totpSecret` is undefined. */
  addPerson(fields?: object): Promise<TestPerson>;
  /** Trusted, with the scopes of the portal. */
  addApp(fields?: Partial<AppDefinition>): Promise<TestApp>;
  /** A browser that has signed in. `otp` first moves the clock one time step on. */
  signIn(person: TestPerson, level?: 'password' | 'otp'): Promise<HttpClient>;
  /** Another process's worth of the IdP on the same storage. Gives its URL. Needs real servers. */
  addReplica(): Promise<string>;
  stop(): Promise<void>;
}

function expectOk(response: TestResponse): TestResponse {
  if (response.status >= 300)
    throw new Error(`${response.url}: ${response.status} ${response.text}`);
  return response;
}

/** One IdP over HTTP. Its clock stands still, and `Date` with it, because oidc-provider reads that. */
export async function startTestIdp(environment: Environment = {}): Promise<TestIdp> {
  const clock = createTestClock(new Date(), (now) => vi.setSystemTime(now));
  const surroundings = await createSurroundings({ environment, clock });
  const { settings } = surroundings;
  const running: Idp[] = [];
  // The IdP sleeps only so that other replicas catch up with a change.
  clock.sleep = async (ms) => (running.length > 1 ? systemClock.sleep(ms) : undefined);
  // A test that brings its own database has the IdP migrate it.
  if (!environment.DATABASE_URL) await seedSigningKeys(settings, clock.now());
  const idp = await startIdp(surroundings);
  running.push(idp);
  const url = `http://localhost:${settings.ports.idp}`;
  const browser = (): HttpClient => httpClient(url, { 'x-requested-with': 'test' });
  const apply: TestIdp['apply'] = (json) =>
    httpClient(url).post('/api/v1/operator/apply', { token: settings.operatorToken, json });

  return {
    ...surroundings,
    core: idp.core,
    routes: idp.routes,
    url,
    browser,
    apply,
    async addPerson(fields = {}) {
      const username = `sample-${randomUUID().slice(0, 8)}`;
      const email = `${username}@example.com`;
      const given = {
        username,
        email,
        name: 'Sam Sample',
        totpSecret: generateSecret(),
        ...fields,
      };
      expectOk(await apply({ people: [given] }));
      const { id } = await idp.core.db.prisma.person.findFirstOrThrow({
        where: { username: given.username.toLowerCase() },
      });
      if (!('password' in given)) {
        const hash = await (sharedHash ??= hashPassword(PASSWORD));
        await idp.core.methods.password.enrol(idp.core.db, [{ personId: id, hash }]);
      }
      const code = (steps = 0): string =>
        generateSync({ secret: given.totpSecret, epoch: epochSeconds(clock.now()) + steps * 30 });
      return { ...given, id, code };
    },
    async addApp(fields = {}) {
      const app = {
        clientId: `app-${randomUUID().slice(0, 8)}`,
        clientSecret: randomUUID(),
        redirectUris: ['http://localhost:9/callback'],
        scopes: ['openid', 'profile', 'email', 'attendance', 'identity'],
        trusted: true,
        ...fields,
      };
      expectOk(await apply({ apps: [app] }));
      const http = httpClient(url, basic(app.clientId, app.clientSecret));
      return { ...app, redirectUri: app.redirectUris[0] ?? '', http };
    },
    async signIn(person, level = 'password') {
      const http = browser();
      const json = { identifier: person.username, password: PASSWORD };
      expectOk(await http.post('/api/v1/auth/login', { json }));
      if (level === 'password') return http;
      clock.advance(30 * SECOND);
      expectOk(await http.put('/api/v1/auth/otp', { headers: basic(person.id, person.code()) }));
      return http;
    },
    async addReplica() {
      const replica = loadSettings({
        ...surroundings.environment,
        MUSTER_ISSUER: settings.issuer,
        MUSTER_PORTAL_URL: settings.portalUrl,
        MUSTER_PORT: String(await freePorts()),
      });
      running.push(await startIdp({ ...surroundings, settings: replica }));
      return `http://localhost:${replica.ports.idp}`;
    },
    async stop() {
      await Promise.all(running.map((one) => one.close()));
      vi.useRealTimers();
      await surroundings.dispose();
    },
  };
}
