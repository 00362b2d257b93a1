import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { together } from './sql.ts';

test('steps that run together give their results in order', async () => {
  expect(await together([nextTurn('slow'), false, Promise.resolve(3)])).toEqual(['slow', false, 3]);
});

test('a failure waits for the other steps, and the first step’s is the one reported', async () => {
  let ended = false;
  const steps = together([
    nextTurn().then(() => Promise.reject(new Error('the cause'))),
    Promise.reject(new Error('the transaction is aborted')),
    nextTurn()
      .then(() => nextTurn())
      .then(() => (ended = true)),
  ]);
  await expect(steps).rejects.toThrow('the cause');
  expect(ended).toBe(true);
});
