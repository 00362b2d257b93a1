import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { pipelined } from './sql.ts';

test('steps that run together give their results in order', async () => {
  expect(await pipelined([nextTurn('slow'), false, Promise.resolve(3)])).toEqual([
    'slow',
    false,
    3,
  ]);
});

test('a failure waits for the other steps, and the first step’s is the one reported', async () => {
  let ended = false;
  const steps = pipelined([
    nextTurn().then(() => Promise.reject(new Error('the cause'))),
    Promise.reject(new Error('the transaction is aborted')),
    nextTurn()
      .then(() => nextTurn())
      .then(() => (ended = true)),
  ]);
  await expect(steps).rejects.toThrow('the cause');
  expect(ended).toBe(true);
});

test('a statement that only followed the failed one is not reported in its place', async () => {
  const failure = (code) => Promise.reject(Object.assign(new Error(code), { code }));
  await expect(pipelined([failure('25P02'), failure('55P03')])).rejects.toThrow('55P03');
  await expect(pipelined([failure('25P02')])).rejects.toThrow('25P02');
});
