import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { idOf } from '../test/payroll.ts';
import { startTestService } from '../test/setup.ts';

const timeZone = 'Europe/Berlin';
const patternOf = (targetMinutes) => ({ kind: 'rotating', days: [{ targetMinutes }, null] });
const fresh = () => `n${randomUUID().slice(0, 8)}`;

let service, hr;
beforeAll(async () => {
  service = await startTestService('2026-03-02T08:00:00Z');
  hr = await service.addPerson({ roles: ['hr'] });
});
afterAll(() => service.close());

const send = (verb, path, json, etag) => hr[verb](path, { json, headers: { 'if-match': etag } });
const create = async (path, json) => `${path}/${idOf(await hr.post(path, { json }))}`;
const tagOf = async (path) => (await hr.get(path)).headers.get('etag');
const addSite = () => create('/sites', { key: fresh(), timeZone });

describe.each([
  {
    kind: 'a site',
    make: addSite,
    versions: 'rules',
    version: (minutes) => ({ rules: { timeZone, graceMinutes: minutes } }),
  },
  {
    kind: 'a schedule',
    make: () => create('/schedules', { name: fresh(), pattern: patternOf(480) }),
    versions: 'versions',
    version: (minutes) => ({ pattern: patternOf(minutes) }),
  },
])('$kind', ({ make, versions, version }) => {
  test('refuses every write under an old tag', async () => {
    const path = await make();
    const old = await tagOf(path);
    const saved = await send('patch', path, { ...version(60), validFrom: '2026-06-01' }, old);
    const present = await tagOf(path);
    expect([saved.status, saved.headers.get('etag')]).toEqual([200, present]);

    for (const [verb, below, json] of [
      ['patch', '', { name: fresh() }],
      ['post', `/${versions}/preview`, version(90)],
      ['delete', `/${versions}/2026-06-01`],
      ['delete', ''],
    ]) {
      const answer = await send(verb, path + below, json, old);
      expect(answer).toMatchObject({ status: 412, code: 'precondition_failed' });
    }
    expect(await tagOf(path)).toBe(present);
    expect((await send('delete', path, undefined, present)).status).toBe(204);
  });

  test('takes exactly one of several edits that come at once', async () => {
    const path = await make();
    const etag = await tagOf(path);
    const edits = [60, 70, 80, 90].map((minutes) => send('patch', path, version(minutes), etag));
    const statuses = (await Promise.all(edits)).map(({ status }) => status);
    expect(statuses.sort()).toEqual([200, 412, 412, 412]);
  });
});

test('holidays are part of a site’s tag', async () => {
  const path = await addSite();
  const etag = await tagOf(path);
  const add = (name) =>
    send('patch', `${path}/holidays`, { add: [{ date: '2026-05-01', name }] }, etag);
  expect([(await add('May Day')).status, (await add('Labour Day')).status]).toEqual([200, 412]);
});
