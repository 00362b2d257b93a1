import { english } from '@muster/i18n/english';
import { createTestClock } from '@muster/test-kit';
import { expect, it } from 'vitest';
import { createMemoryStore } from '../store/index.ts';
import { HOUR, MINUTE, SECOND } from '../time/index.ts';
import { createQuota, describeWait, networkOf } from './index.ts';

const clock = createTestClock();
const shared = { store: createMemoryStore(), clock };

it('gives a key its quota once a period, however often it asks', async () => {
  const take = createQuota(shared, { name: 't', most: 2, periodMs: MINUTE });
  const waits = await Promise.all([take('a'), take('a'), take('a'), take('b')]);
  expect(waits).toEqual([0, 0, MINUTE, 0]);
  clock.advance(MINUTE - 1);
  expect(await take('a')).toBe(1);
  clock.advance(1);
  expect(await take('a')).toBe(0);
});

it.for([
  ['192.0.2.7', '192.0.2.7'],
  ['2001:db8:0:1:aaaa::1', '2001:db8:0:1::/64'],
  ['2001:0DB8::1:0:0:0:2', '2001:db8:0:1::/64'],
  ['::1', '0:0:0:0::/64'],
])('counts %s as %s', ([address, network]) => expect(networkOf(address)).toBe(network));

it.for([
  [1, '1 second'],
  [89 * SECOND, '89 seconds'],
  [5 * MINUTE + 1, '6 minutes'],
  [24 * HOUR, '24 hours'],
])('words a wait of %d ms as %s', ([ms, words]) => expect(english(describeWait(ms))).toBe(words));
