import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { startTestService } from '../../test/setup.ts';
import { applyFact, startAt } from '../facts/interval.ts';
import { sealToday } from './seal.ts';

const TABLES = ['chains', 'facts', 'intervals', 'leaves', 'seals', 'seal_heads'];
let service, db, person, auditor, mine;

/** The person's facts 1 to 7 are sealed, and 8 and 9 are not. There are three seals. */
beforeAll(async () => {
  service = await startTestService('2026-03-02T00:05:00Z');
  ({ db } = service.context);
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
  person = await service.addPerson({ site: 'berlin', name: 'Sample Worker' });
  auditor = await service.addPerson({ roles: ['auditor'] });
  mine = `person_id = '${person.id}'`;
  const hr = await service.addPerson({ roles: ['hr'] });

  await sealToday(service.context);
  await person.work('2026-03-02T08:00:00Z', '2026-03-02T16:00:00Z');
  await hr.work('2026-03-03T07:00:00Z');
  await Promise.all([sealToday(service.context), sealToday(service.context)]);
  const json = { type: 'vacation', from: '2026-04-01', to: '2026-04-02' };
  await hr.post(
    `/requests/${(await person.post('/requests/leave', { json })).body.data.id}/approve`,
  );
  await person.work('2026-03-03T08:00:00Z', '2026-03-03T16:00:00Z');
  await person.work('2026-03-04T08:00:00Z', '2026-03-04T16:00:00Z');
  await sealToday(service.context);
  await person.work('2026-03-04T18:00:00Z', '2026-03-04T19:00:00Z');
  await service.tamper(...TABLES.map((table) => `CREATE TABLE kept_${table} AS TABLE ${table}`));
});
afterEach(() =>
  service.tamper(
    ...TABLES.flatMap((t) => [`DELETE FROM ${t}`, `INSERT INTO ${t} TABLE kept_${t}`]),
  ),
);
afterAll(() => service.close());

const copy = (table, changes, where) => `INSERT INTO ${table}
  SELECT (jsonb_populate_record(t, '${JSON.stringify(changes)}')).* FROM ${table} t WHERE ${where}`;
const renumber = (from, by) => [
  `UPDATE facts SET seq = seq + 100 WHERE ${mine} AND seq >= ${from}`,
  `UPDATE facts SET seq = seq - 100 + ${by} WHERE ${mine} AND seq > 100`,
];
const cutTail = (from) => [
  `DELETE FROM facts WHERE ${mine} AND seq >= ${from}`,
  `DELETE FROM intervals WHERE ${mine} AND in_seq >= ${from}`,
  `UPDATE chains SET (seq, hash) = (SELECT seq, hash FROM facts WHERE ${mine} AND seq = ${from - 1})
   WHERE ${mine}`,
];
// The row history names an altered seal too, as `row-history.test.ts` shows.
const named = async (query) =>
  (await service.verify(query))
    .filter(({ key }) => !key.startsWith('seals/'))
    .map(({ record, key, problem }) =>
      /^\d+$/.test(key) ? `${record} ${key} ${problem}` : `${record} ${problem}`,
    );

describe('verification', () => {
  it('finds nothing in untouched records, sealed once a day', async () => {
    expect(await service.verify()).toEqual([]);
    const { data } = (await auditor.get('/seals')).body;
    expect(data.map(({ attributes }) => attributes.subject)).toEqual([
      '2026-03-04',
      '2026-03-03',
      '2026-03-02',
    ]);
    expect((await auditor.get('/verification')).attributes).toMatchObject({ seals: 3 });
    expect((await person.get('/verification')).status).toBe(403);
    expect((await auditor.get('/operator/verification')).status).toBe(401);
  });

  it('lists the seals after a number, by part of a subject or the start of a hash', async () => {
    const listed = async (query) => (await auditor.get(`/seals?${query}`)).body.data;
    const [second] = await listed('filter[search]=03-03');
    expect(second.id).toBe('2');
    expect(await listed(`filter[search]=${second.attributes.hash.slice(0, 20)}`)).toEqual([second]);
    expect(await listed('page[after]=3&page[size]=1')).toEqual([second]);
    expect(await listed('filter[search]=%25')).toEqual([]);
  });

  it('notices a change to any column of a fact', async () => {
    const columns = await db.query(
      `SELECT column_name AS name, udt_name AS type FROM information_schema.columns
       WHERE table_schema = current_schema() AND table_name = 'facts'
         AND column_name NOT IN ('person_id', 'seq')`,
    );
    expect(columns.length).toBeGreaterThan(15);
    const other = {
      text: `'x'`,
      _text: 'NULL',
      int4: '1',
      uuid: 'gen_random_uuid()',
      timestamptz: `'infinity'`,
    };
    for (const { name, type } of columns) {
      const where = `WHERE ${mine} AND seq = 4`;
      await service.tamper(`UPDATE facts SET ${name} = ${other[type]} ${where}`);
      expect(await named(), name).toEqual(['fact 4 changed']);
      await service.tamper(
        `UPDATE facts SET ${name} = (SELECT ${name} FROM kept_facts ${where}) ${where}`,
      );
    }
  });

  it("agrees with an interval's facts on an empty list that was made NULL", async () => {
    const { ledger, clock } = service.context;
    const other = await service.addPerson({ site: 'berlin' });
    const at = clock.now();
    const subjectId = randomUUID();
    await db.transaction(async (tx) => {
      const detail = startAt((await service.context.sites.current(tx)).of('berlin'), at);
      const draft = { kind: 'in', subjectId, at, recordedAt: at, site: 'berlin', source: 'import' };
      const fact = ledger.link(await ledger.lock(tx, other.id), { ...draft, detail });
      await ledger.appendLocked(tx, [fact], [applyFact(undefined, fact)]);
    });
    const shown = async () => (await other.get(`/attendances/${subjectId}/facts`)).body.data;
    expect(await shown()).toMatchObject([{ attributes: { amr: [], genuine: true } }]);

    await service.tamper(`UPDATE facts SET amr = NULL WHERE person_id = '${other.id}'`);
    expect(await named()).toEqual(['fact 1 changed or inserted']);
    expect(await shown()).toMatchObject([{ attributes: { amr: [], genuine: false } }]);
  });

  it('names the person, the record and its time', async () => {
    await service.tamper(
      `UPDATE facts SET at = at + interval '1 hour' WHERE ${mine} AND seq IN (2, 5)`,
    );
    expect(await service.verify()).toMatchObject([
      {
        personId: person.id,
        message:
          'Record 2 of Sample Worker (00001) (out, recorded 2026-03-02T16:00:00.000Z) was changed.',
      },
    ]);
  });

  it.each([
    ['fact 1 removed', () => [`DELETE FROM facts WHERE ${mine} AND seq = 1`]],
    ['fact 9 removed', () => [`DELETE FROM facts WHERE ${mine} AND seq = 9`]],
    [
      'fact 4 removed',
      () => [`DELETE FROM facts WHERE ${mine} AND seq IN (4, 5)`, ...renumber(6, -2)],
    ],
    ['fact 6 removed', () => cutTail(6)],
    ['fact 1 removed', () => TABLES.slice(0, 4).map((t) => `DELETE FROM ${t} WHERE ${mine}`)],
    ['fact 10 inserted', () => [copy('facts', { seq: 10 }, `${mine} AND seq = 8`)]],
    ['fact 50 inserted', () => [copy('facts', { seq: 50 }, `${mine} AND seq = 8`)]],
    ['fact 0 inserted', () => [copy('facts', { seq: 0 }, `${mine} AND seq = 8`)]],
    [
      'fact 3 inserted',
      () => [...renumber(3, 1), copy('facts', { seq: 3 }, `${mine} AND seq = 1`)],
    ],
    ['fact 1 inserted', () => [copy('facts', { person_id: randomUUID() }, `${mine} AND seq = 1`)]],
    ['fact 9 changed or inserted', () => [`UPDATE facts SET acr = '' WHERE ${mine} AND seq = 9`]],
    ['chain changed', () => [`UPDATE chains SET hash = 'x' WHERE ${mine}`]],
    ['interval changed', () => [`UPDATE intervals SET out_at = out_at + '1 min' WHERE ${mine}`]],
    ['interval removed', () => [`DELETE FROM intervals WHERE ${mine} AND in_seq = 1`]],
    [
      'interval inserted',
      () => [copy('intervals', { id: randomUUID() }, `${mine} AND in_seq = 1`)],
    ],
    ['leave changed', () => ['UPDATE leaves SET to_date = to_date + 1']],
    ['leave removed', () => ['DELETE FROM leaves']],
    ['seal 2 changed', () => [`UPDATE seals SET at = at - interval '1 day' WHERE number = 2`]],
    ['seal 2 changed', () => [`DELETE FROM seal_heads WHERE seal_number = 2 AND ${mine}`]],
    ['seal 2 changed', () => [`UPDATE seals SET at = 'infinity' WHERE number = 2`]],
    ['seal 2 removed', () => ['DELETE FROM seals WHERE number = 2']],
    ['seal 4 changed or inserted', () => [copy('seals', { number: 4, hash: 'x' }, 'number = 3')]],
  ])('says "%s" (%#)', async (expected, statements) => {
    await service.tamper(...statements());
    expect(await named()).toEqual([expected]);
  });

  it('notices a sealed tail that was cut off and has grown back', async () => {
    await service.tamper(...cutTail(6));
    await person.work('2026-03-05T08:00:00Z', '2026-03-05T09:00:00Z');
    expect(await named()).toEqual(['fact 7 changed']);
  });

  it('notices that the newest seal is gone, given its hash from outside', async () => {
    const { hash } = (await auditor.get('/verification')).attributes.lastSeal;
    expect(service.logLines.join()).toContain(hash);
    expect(await named({ seal: hash })).toEqual([]);
    await service.tamper(
      'DELETE FROM seals WHERE number = 3',
      'DELETE FROM seal_heads WHERE seal_number = 3',
    );
    expect(await named({ seal: hash })).toEqual(['seal removed']);
  });

  it('goes on past a long chain, in further steps', async () => {
    const { ledger, sites } = service.context;
    const { id } = await service.addPerson({ id: '00000000-0000-4000-8000-000000000001' });
    const site = (await sites.cached()).of('berlin');
    await db.transaction(async (tx) => {
      const [facts, intervals] = [[], []];
      let head = await ledger.lock(tx, id);
      for (let i = 0; i < 5000; i++) {
        const [at, before] = [new Date(i * 60_000), i % 2 ? intervals.pop() : undefined];
        const what = before
          ? { kind: 'out', subjectId: before.id }
          : { kind: 'in', subjectId: randomUUID(), detail: startAt(site, at) };
        facts.push(
          (head = ledger.link(head, {
            ...what,
            at,
            recordedAt: at,
            site: 'berlin',
            source: 'import',
          })),
        );
        intervals.push(applyFact(before, head));
      }
      await ledger.appendLocked(tx, facts, intervals);
    });
    await service.tamper(`DELETE FROM facts WHERE ${mine} AND seq = 2`);
    const step = await auditor.get('/verification?page[after]=seal:3');
    expect([step.attributes.facts, step.body.meta.nextCursor]).toEqual([5000, `person:${id}`]);
    expect(await named()).toEqual(['fact 2 removed']);
  });
});
