// The parts of the surface that no OpenAPI document describes, read from real answers.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { httpClient } from '@muster/test-kit';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import { expectOk } from '../drive/muster.js';
import {
  browserFor,
  clientFor,
  codeOf,
  refresh,
  requestTokens,
  signIn,
  stepUp,
  tokensFor,
} from '../drive/sign-in.js';

const EVERY_SERVICE = ['/healthz', '/readyz', '/api/v1/docs', '/api/v1/openapi.json'];

/** Requested with no credentials and no body. Most are refused, but not as unknown. */
const IDP_ROUTES = [
  ...['', 'sign-in', 'sign-out', 'register', 'verify-email', 'confirm-email', 'welcome'],
  ...['forgot-password', 'reset-password', 'passkeys/new', 'setup', 'device', 'consent'],
  ...['oauth/authorize', 'oauth/jwks', 'oauth/userinfo', '.well-known/openid-configuration'],
  ...['saml/metadata', 'saml/certificate.pem', 'saml/sso', 'saml/slo', 'saml/launch?app=handbook'],
  ...['forward-auth?app=reports', 'forward-auth/check?app=reports'],
  ...['forward-auth/sign-in?app=reports'],
].map((path) => `GET /${path}`);
const IDP_POSTS = [
  ...['oauth/token', 'oauth/introspect', 'oauth/revoke', 'oauth/par', 'oauth/device'],
  ...['oauth/userinfo', 'saml/sso', 'saml/slo'],
].map((path) => `POST /${path}`);

/** The name and type of every field, however deep, such as `meta.total: number`. */
function fieldsOf(value, path = '') {
  if (value === null) return [path];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  const inner = Array.isArray(value)
    ? value.flatMap((item) => fieldsOf(item, `${path}[]`))
    : Object.entries(value).flatMap(([name, each]) =>
        fieldsOf(each, path ? `${path}.${name}` : name),
      );
  return [...new Set([path, ...inner])].filter(Boolean);
}

async function statusesOf(http, routes) {
  const statuses = {};
  for (const route of routes) {
    const [method, path] = route.split(' ');
    statuses[route] = (await http[method.toLowerCase()](path)).status;
  }
  return statuses;
}

export async function readOtherRoutes(muster) {
  const common = EVERY_SERVICE.map((path) => `GET ${path}`);
  return {
    idp: await statusesOf(browserFor(muster), [...common, ...IDP_ROUTES, ...IDP_POSTS]),
    attendance: await statusesOf(httpClient(muster.urls.attendance), common),
  };
}

export async function readDiscovery(muster) {
  const { text } = expectOk(await browserFor(muster).get('/.well-known/openid-configuration'));
  return JSON.parse(text.replaceAll(muster.urls.idp, ''));
}

/** Takes a browser that has given only its password, and steps it up. */
export async function readTokens(muster, browser, person, { clock, orders }) {
  const scope = 'openid profile email phone groups roles';
  const tokens = await tokensFor(muster, browser, clock, `${scope} attendance`);
  const refreshed = expectOk(await refresh(muster, clock, tokens.refresh_token)).body;
  const raised = expectOk(await stepUp(browser, codeOf(muster, person), tokens.access_token));
  const form = { grant_type: 'client_credentials', scope: 'orders' };
  const machine = expectOk(await requestTokens(muster, orders, form)).body;
  const introspect = async (token) =>
    expectOk(await clientFor(muster, clock).post('/oauth/introspect', { form: { token } })).body;
  const userinfo = await browserFor(muster).get('/oauth/userinfo', { token: tokens.access_token });
  const jwt = (token) => ({ header: decodeProtectedHeader(token), ...decodeJwt(token) });

  return fieldsOf({
    'code grant': tokens,
    'access token': jwt(tokens.access_token),
    'ID token': jwt(tokens.id_token),
    'refresh grant': refreshed,
    'refreshed access token': jwt(refreshed.access_token),
    'refreshed ID token': jwt(refreshed.id_token),
    'stepped-up access token': jwt(raised.attributes.accessToken),
    'client credentials grant': machine,
    'machine token': jwt(machine.access_token),
    'introspected access token': await introspect(refreshed.access_token),
    'introspected refresh token': await introspect(refreshed.refresh_token),
    userinfo: expectOk(userinfo).body,
  });
}

/** What an app that keeps a copy of the directory reads, with a sign-out for an event. */
export async function readFeed(muster, person, app) {
  const read = async (path) => expectOk(await clientFor(muster, app).get(`/api/v1/${path}`)).body;
  const directory = await read('directory');
  expectOk(await (await signIn(muster, person)).post('/api/v1/auth/logout'));
  return fieldsOf({
    directory,
    events: await read(`events?cursor=${directory.meta.cursor}`),
    snapshot: await read('events/snapshot'),
  });
}

/** What the commands print for a script to read. */
export async function readJsonOutputs(muster) {
  const output = async (line) => JSON.parse(await muster.command(`${line} --json`.split(' ')));
  const write = (name, rows) => writeFile(join(muster.folder, name), rows.join('\n'));
  await write('people.csv', ['email,name', 'sam@example.com,Sam Sample', 'not an email,Nobody']);
  await write('punches.csv', ['employeeNumber,date,in,out', '00002,2026-03-02,09:00,17:00']);
  return fieldsOf({
    people: await output('import people people.csv --dry-run --skip-refused'),
    punches: await output('import punches punches.csv --dry-run --site berlin'),
    verify: await output('verify'),
  });
}

/** The life of a user and of a group, as a directory leads it. */
export async function readScim(muster, admin) {
  const issued = await admin.post('/api/v1/scim-tokens', { json: { name: 'Sample directory' } });
  const authorization = `Bearer ${expectOk(issued).attributes.token}`;
  const scim = httpClient(`${muster.urls.idp}/scim/v2/`, { authorization });
  const answers = {};
  async function call(method, path, json, name = path) {
    const { body = {} } = expectOk(await scim[method](path, { json }));
    return (answers[`${method.toUpperCase()} ${name}`] = body);
  }

  for (const path of ['ServiceProviderConfig', 'ResourceTypes', 'Schemas']) await call('get', path);
  const urn = (name) => [`urn:ietf:params:scim:${name}`];
  const samples = { User: { userName: 'sam@example.com' }, Group: {} };
  for (const [kind, fields] of Object.entries(samples)) {
    const resource = { schemas: urn(`schemas:core:2.0:${kind}`), displayName: 'Sam', ...fields };
    const { id } = await call('post', `${kind}s`, resource);
    const one = (method, json) => call(method, `${kind}s/${id}`, json, `${kind}s/{}`);
    await call('get', `${kind}s`);
    await call('post', `${kind}s/.search`, { schemas: urn('api:messages:2.0:SearchRequest') });
    await one('get');
    await one('put', resource);
    const Operations = [{ op: 'replace', path: 'displayName', value: 'Sam Sample' }];
    await one('patch', { schemas: urn('api:messages:2.0:PatchOp'), Operations });
    await one('delete');
  }
  return fieldsOf(answers);
}

export async function readForwardAuthHeaders(muster, browser) {
  const headers = { accept: 'text/html', 'x-forwarded-uri': '/' };
  const proxy = browserFor(muster);
  const ask = async (uri) =>
    proxy.get('/forward-auth?app=reports', { headers: { ...headers, 'x-forwarded-uri': uri } });
  const locationOf = (response) => new URL(response.headers.get('location'), response.url);

  const { pathname, search } = locationOf(await browser.get(locationOf(await ask('/')).href));
  await ask(pathname + search);
  const names = [...expectOk(await ask('/')).headers.keys()];
  return names.filter((name) => name.startsWith('remote-'));
}

/**
 * The fields in the answer of each GET route that needs no parameter. This covers `meta` and the
 * other objects that a document leaves open. A list's items vary, and the document has them.
 */
export async function readOpenFields(http, document) {
  const answers = {};
  for (const [path, { get }] of Object.entries(document.paths)) {
    const isJson = get?.responses[200]?.content?.['application/vnd.api+json'];
    if (!isJson || path.includes('{')) continue;
    const { status, body } = await http.get(`/api/v1${path}`);
    if (status !== 200 || !body) continue;
    answers[`GET ${path}`] = Array.isArray(body.data) ? { ...body, data: [] } : body;
  }
  return fieldsOf(answers);
}
