import { once } from 'node:events';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { createTestClock, freePorts, httpClient } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import { loadSettings } from '../config/index.ts';
import { createLog } from '../log/index.ts';
import { listen } from '../process/index.ts';
import { StoreUnavailable } from '../store/index.ts';
import { MINUTE } from '../time/index.ts';
import * as http from './index.ts';

const MASTER_KEY = 'm'.repeat(32);
const clock = createTestClock();
const lines = [];
const state = { limited: false, ready: true, fault: undefined, gate: undefined };
const note = http.resourceType('notes', z.object({ text: z.string() }));
const open = { method: 'GET', summary: 'A <b>sample</b>', tag: 'Notes', access: http.anyone };

const routes = [
  http.route({
    ...open,
    method: 'POST',
    path: '/notes',
    status: 201,
    access: { ...http.operatorOnly('right'), reliesOnCookie: (r) => Boolean(r.cookie('session')) },
    async limit() {
      if (state.limited) throw http.tooManyRequests('slow_down', 'Too many.', 1500);
    },
    bodyLimit: 200,
    body: z.strictObject({ text: z.string() }),
    response: note.one,
    async handle({ body }) {
      if (state.fault) throw state.fault;
      await state.gate?.();
      return { data: note.of('1', body) };
    },
  }),
  http.route({ ...open, path: '/notes/:id', params: http.idParams, handle: async () => {} }),
  http.route({
    ...open,
    path: '/notes/mine',
    query: z.object(http.pageQuery),
    handle: async ({ request, query, client }) =>
      http.page(request, ['a', 'b'], {
        size: query['page[size]'],
        cursorOf: (id) => id,
        toResource: (id) => ({ type: 'notes', id, attributes: client }),
      }),
  }),
];

async function serve(env = {}) {
  const port = await freePorts();
  const settings = loadSettings({ MUSTER_MASTER_KEY: MASTER_KEY, ...env });
  const publicUrl = settings.issuer;
  const log = createLog('test', 'debug', { write: (line) => lines.push(line) });
  const checkReady = async () => void (state.ready || (await Promise.reject(new Error('down'))));
  const app = http.createApp({ settings, log, publicUrl, checkReady });
  app.use(http.api({ title: 'Notes', publicUrl, routes, settings, clock }));
  const { close } = await listen(app.callback(), '127.0.0.1', port);
  return { ...httpClient(`http://127.0.0.1:${port}/api/v1/`), port, close };
}

async function serveForTest(env) {
  const server = await serve(env);
  onTestFinished(server.close);
  return server;
}

let api;
beforeAll(async () => void (api = await serve()));
afterAll(() => api.close());
const post = (request) => api.post('notes', { token: 'right', ...request });
const postJson = (body) => post({ body, headers: { 'content-type': 'application/json' } });

describe('a request', () => {
  it('is checked in the promised order', async () => {
    const headers = { accept: 'text/html', cookie: 'session=1', 'content-type': 'text/plain' };
    const request = { headers, token: 'wrong', body: 'x'.repeat(201) };
    const mends = [
      () => (state.limited = true),
      () => (state.limited = false),
      () => (headers.accept = 'application/json'),
      () => (headers['x-requested-with'] = 'test'),
      () => (request.token = 'right'),
      () => (headers['content-type'] = 'application/json'),
      () => (request.body = '{}'),
      () => (request.body = '{"text":"hi"}'),
    ];
    const statuses = [];
    for (const mend of mends) {
      mend();
      statuses.push((await post(request)).status);
    }
    expect(statuses).toEqual([429, 406, 403, 401, 415, 413, 400, 201]);
  });

  it.for([
    ['application/json', 'application/json'],
    ['application/json; charset=utf-8', 'application/json'],
    ['application/vnd.api+json', 'application/vnd.api+json'],
    ['text/html,*/*;q=0.8', 'application/vnd.api+json'],
  ])('that accepts %s gets %s', async ([accept, type]) => {
    const answer = await api.get('notes/mine', { headers: { accept } });
    expect([answer.status, answer.headers.get('content-type')]).toEqual([200, type]);
  });

  it('is told of each fault, and where it is', async () => {
    const shared = { status: '400', code: 'invalid_request', title: 'Bad Request' };
    expect((await post({ json: { 'a/b': 1 } })).body.errors).toEqual([
      { ...shared, detail: 'This is required.', source: { pointer: '/text' } },
      {
        ...shared,
        detail: expect.stringContaining('no field named "a/b"'),
        source: { pointer: '/a~1b' },
      },
    ]);
    const { body } = await api.get('notes/mine?page[size]=501');
    expect(body.errors[0].source).toEqual({ parameter: 'page[size]' });
  });

  it.for([
    ['{"text":', 'invalid_json'],
    [Buffer.from('{"text":"\xff"}', 'latin1'), 'invalid_json'],
    ['{"text":"\\u0000"}', 'invalid_text'],
    ['{"text":"\\ud800"}', 'invalid_text'],
    ['['.repeat(33) + ']'.repeat(33), 'too_deep'],
    ['null', 'invalid_request'],
    ['x'.repeat(3_000_000), 'body_too_large'],
    ['\uFEFF{"text":"🕘"}', undefined],
  ])('with body number %$ gets the right code', async ([body, code]) => {
    expect((await postJson(body)).code).toBe(code);
  });

  it('for no route, no record or the wrong method is told which', async () => {
    for (const path of ['none', 'notes/1', 'notes/%E0', '/api/v2/notes']) {
      expect((await api.get(path)).code).toBe('not_found');
    }
    expect((await api.get('notes/mine?x=%00')).code).toBe('invalid_text');
    const answer = await api.delete('notes');
    expect([answer.status, answer.headers.get('allow')]).toEqual([405, 'POST']);
  });

  it('is held to a ceiling that tells people at one address apart', async () => {
    const limited = await serveForTest({ MUSTER_RATE_LIMIT: '2' });
    const send = (token) => limited.get('notes/mine', { token });
    await Promise.all([send('ada'), send('ada')]);
    expect((await send('ada')).headers.get('retry-after')).toBe('60');
    expect((await send('bob')).status).toBe(200);
    clock.advance(MINUTE);
    expect((await send('ada')).status).toBe(200);
  });

  it('finds only the health checks on a worker', async () => {
    const worker = await serveForTest({ MUSTER_ROLE: 'worker' });
    expect((await worker.get('notes/mine')).status).toBe(404);
    expect((await worker.get('/readyz')).status).toBe(200);
  });

  it('under way is answered before the server closes', async () => {
    const server = await serve();
    let closed;
    state.gate = async () => void (closed = server.close());
    onTestFinished(() => (state.gate = undefined));
    expect((await server.post('notes', { token: 'right', json: { text: 'a' } })).status).toBe(201);
    await closed;
  });
});

describe('where a request came from', () => {
  const addressSeen = async (server, headers) =>
    (await server.get('notes/mine', { headers })).body.data[0].attributes.address;

  it('ignores forged headers in addresses and links', async () => {
    const headers = {
      host: 'forged.example',
      'x-forwarded-host': 'forged.example',
      'x-forwarded-for': '192.0.2.1',
      'x-client-ip': '192.0.2.1',
      ...http.forwardingHeaders('another key', { address: '192.0.2.1' }),
    };
    const url = `http://127.0.0.1:${api.port}/api/v1/notes/mine?page[size]=1`;
    const { data, links } = await json((await once(get(url, { headers }), 'response'))[0]);
    expect(data[0].attributes.address).toBe('127.0.0.1');
    expect(decodeURI(links.next)).toBe(
      'http://localhost:3001/api/v1/notes/mine?page[size]=1&page[after]=a',
    );
  });

  it('believes the portal', async () => {
    const client = { address: '2001:db8::1', userAgent: 'Phone' };
    const headers = http.forwardingHeaders(MASTER_KEY, client);
    expect((await api.get('notes/mine', { headers })).body.data[0].attributes).toEqual(client);
  });

  it('believes a trusted proxy about the last hop only', async () => {
    const proxied = await serveForTest({ MUSTER_TRUSTED_PROXIES: '127.0.0.0/8' });
    const behind = (hops) => addressSeen(proxied, { 'x-forwarded-for': hops });
    expect(await behind('192.0.2.66, 198.51.100.7')).toBe('198.51.100.7');
    expect(await behind('::ffff:198.51.100.7')).toBe('198.51.100.7');
    expect(await behind('not an address')).toBe('127.0.0.1');
  });
});

describe('failures', () => {
  it.for([
    [Object.assign(new Error('broke'), { parameters: ['hunter2'] }), 500],
    [Object.assign(new Error('create({ hunter2 })\nbroke'), { name: 'PrismaError' }), 500],
    [Object.assign(new Error('broke for type uuid: "hunter2"'), { code: '22P02' }), 500],
    [captured(() => JSON.parse('{"a": hunter2}')), 500],
    ['hunter2', 500],
    [new StoreUnavailable('broke'), 503],
    [Object.assign(new Error('broke'), { code: '57P01' }), 503],
  ])('number %$ is logged under the request id, with no secret', async ([fault, status]) => {
    state.fault = fault;
    onTestFinished(() => (state.fault = undefined));
    const headers = { cookie: 'other=hunter2' };
    const request = { token: 'right', headers, json: { text: 'hunter2' } };
    const answer = await api.post('notes?code=hunter2', request);
    expect(answer.status).toBe(status);
    expect(answer.text).not.toContain('broke');

    const own = lines.filter((line) => line.includes(answer.headers.get('x-request-id')));
    expect(own.map((line) => JSON.parse(line))).toMatchObject([
      { level: 'error' },
      { level: 'info', method: 'POST', path: '/api/v1/notes', status },
    ]);
    expect(own.join()).not.toMatch(/hunter2|right/);
  });

  it('show in readiness, and not in liveness', async () => {
    state.ready = false;
    expect((await api.get('/readyz')).status).toBe(503);
    expect((await api.get('/healthz')).status).toBe(200);
    state.ready = true;
    expect((await api.get('/readyz')).status).toBe(200);
  });
});

function captured(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

describe('answers', () => {
  it.for(['notes/mine', 'none', 'docs', '/healthz'])('to %s are locked down', async (path) => {
    const headers = Object.fromEntries((await api.get(path)).headers);
    expect(headers).toMatchObject({
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
    });
    expect(headers['content-security-policy']).toMatch(/^default-src 'none';(?!.*unsafe)/);
    expect(headers).not.toHaveProperty('strict-transport-security');
  });

  it('demand HTTPS where the public URL has it', async () => {
    const secure = await serveForTest({ MUSTER_ISSUER: 'https://id.example.com' });
    const { headers } = await secure.get('none');
    expect(headers.get('strict-transport-security')).toContain('max-age=31536000');
  });

  it('are described by OpenAPI, from the declarations', async () => {
    const { servers, paths } = (await api.get('openapi.json')).body;
    expect(servers).toEqual([{ url: 'http://localhost:3001/api/v1' }]);
    expect(paths['/notes/{id}'].get.parameters).toMatchObject([{ in: 'path', name: 'id' }]);
    const { security, requestBody, responses } = paths['/notes'].post;
    expect(security).toEqual([{ operator: [] }]);
    expect(requestBody.content['application/json'].schema.required).toEqual(['text']);
    expect(Object.keys(responses)).toEqual(['201', '400', '401', '403', '429']);

    const { text } = await api.get('docs');
    expect(text).toContain('POST /notes');
    expect(text).toContain('&#60;b&#62;sample');
  });
});
