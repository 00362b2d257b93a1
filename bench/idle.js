// How soon each service is ready, and its memory when idle.
import { setTimeout as sleep } from 'node:timers/promises';
import { openMuster } from './muster.js';
import { memoryOf } from './processes.js';

const SERVICES = ['idp', 'attendance', 'portal'];

export async function measureIdle(options) {
  const muster = await openMuster(options);
  await muster.start(...SERVICES);
  const first = SERVICES.map((name) => muster[name]);
  for (const { stop } of first.toReversed()) await stop();
  await muster.start(...SERVICES);
  await sleep(5000 * options.seconds);
  const rows = Object.fromEntries(
    SERVICES.map((name, index) => {
      const { readyMs, pid } = muster[name];
      return [name, { firstReadyMs: first[index].readyMs, readyMs, idleMb: memoryOf(pid) }];
    }),
  );
  return { json: rows, tables: [rows] };
}
