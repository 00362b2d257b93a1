import { createTestClock } from '@muster/test-kit';
import { expect, it } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../time/index.ts';
import { createAllowance, createLocalSlowDown, createTurns } from './index.ts';

const clock = createTestClock();
const slow = createLocalSlowDown(clock, { free: 3, longestWaitMs: 8000, forgetOneMs: HOUR });

function secondsToWait(key) {
  try {
    slow.check(key);
    return 0;
  } catch (error) {
    return Number(error.options.headers['Retry-After']);
  }
}

it('slows a key down after its free failures, doubling up to the longest wait', () => {
  const waits = [];
  for (let failures = 0; failures < 9; failures++) {
    slow.count('ada');
    waits.push(secondsToWait('ada'));
    clock.advance(waits.at(-1) * SECOND);
  }
  expect(waits).toEqual([0, 0, 0, 1, 2, 4, 8, 8, 8]);
  expect(secondsToWait('ada')).toBe(0);
});

it('forgets failures with time, and on success', () => {
  for (const key of ['waits', 'succeeds']) for (let n = 0; n < 4; n++) slow.count(key);
  slow.clear('succeeds');
  expect([secondsToWait('succeeds'), secondsToWait('waits')]).toEqual([0, 1]);
  clock.advance(3 * HOUR);
  slow.count('waits');
  expect(secondsToWait('waits')).toBe(0);
});

it('allows so much to each key and to all, and no more than was taken comes back', () => {
  const { take, giveBack } = createAllowance(clock, { each: 10, overall: 15, periodMs: MINUTE });
  const waits = [take('a', 8), take('a', 3), take('b', 7), take('c', 1)];
  expect(waits).toEqual([0, MINUTE, 0, MINUTE]);
  giveBack('a', 100);
  expect([take('c', 9), take('c', 8)]).toEqual([MINUTE, 0]);
  clock.advance(MINUTE);
  expect(take('c', 10)).toBe(0);
});

it('makes a key wait its turn, refuses a long queue, and holds up no other key', async () => {
  const inTurn = createTurns({ atOnce: 1, mostWaiting: 1 });
  const done = [];
  let finish;
  const first = inTurn('a', () => new Promise((resolve) => (finish = resolve)));
  const second = inTurn('a', async () => done.push('second'));
  await expect(inTurn('a', async () => done.push('third'))).rejects.toMatchObject({ status: 429 });
  await inTurn('b', async () => done.push('other'));
  finish();
  await Promise.all([first, second]);
  expect(done).toEqual(['other', 'second']);
});
