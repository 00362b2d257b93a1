import { createTestDatabase } from '@muster/test-kit';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { createLog } from '../log/index.ts';
import { batched, createLookUp } from './batch.ts';
import { createPool } from './pool.ts';
import { sqlOn } from './sql.ts';

describe('calls that arrive together', () => {
  it('share a run, and one that is left undone holds up no later run', async () => {
    const shared = vi.fn(async (items) => items.map((item) => item || undefined));
    const call = batched(shared, () => new Promise(() => {}));
    void call(0);
    expect(await Promise.all([call(1), call(2)])).toEqual([1, 2]);
    expect(await call(3)).toBe(3);
    expect(shared.mock.calls).toEqual([[[0, 1, 2]], [[3]]]);
  });

  it('are not tried again when their statement may have committed', async () => {
    const alone = vi.fn();
    const call = batched(() => Promise.reject(new Error('Connection lost')), alone);
    await expect(call(1)).rejects.toThrow('Connection lost');
    expect(alone).not.toHaveBeenCalled();
  });
});

describe('look-ups', () => {
  const COUNT = 'SELECT $2::text AS label, n FROM generate_series(1, $1::int) n';
  let database, pool, lookUp;
  beforeAll(async () => {
    database = await createTestDatabase();
    const log = createLog('test', 'silent');
    pool = createPool({ url: database.url, schema: 'public', size: 1, log });
    lookUp = createLookUp(
      sqlOn(
        () => pool,
        () => {},
      ),
    );
  });
  afterAll(async () => {
    await pool.end();
    await database.drop();
  });

  it('give each caller their own rows', async () => {
    const asked = [
      ['2', `"a" $1'`],
      ['0', 'b'],
      ['1', null],
    ];
    expect(await Promise.all(asked.map((values) => lookUp(COUNT, values)))).toEqual([
      [1, 2].map((n) => ({ label: `"a" $1'`, n })),
      [],
      [{ label: null, n: 1 }],
    ]);
  });

  it('fail only the caller whose value is bad', async () => {
    const outcomes = await Promise.allSettled(['x', '1'].map((n) => lookUp(COUNT, [n, 'a'])));
    expect(outcomes).toMatchObject([
      { reason: { code: '22P02' } },
      { value: [{ label: 'a', n: 1 }] },
    ]);
  });
});
