import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import type { Server } from 'node:net';

function listenOn(port: number): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(undefined));
    server.listen(port, '127.0.0.1', () => resolve(server));
  });
}

async function isFree(port: number): Promise<boolean> {
  const server = await listenOn(port);
  return new Promise((resolve) => (server ? server.close(() => resolve(true)) : resolve(false)));
}

/**
 * The first of three free ports in a row, below the ephemeral range. This process holds the fourth
 * as a lock, so that no other test picks the three before they are bound, or during a restart.
 */
export async function freePorts(): Promise<number> {
  for (;;) {
    const first = 4 * randomInt(2550, 8175);
    if (!(await listenOn(first + 3))?.unref()) continue;
    const free = await Promise.all([first, first + 1, first + 2].map(isFree));
    if (free.every(Boolean)) return first;
  }
}
