// Both ends of a bulk process as the operating system sees it.
import { fork } from 'node:child_process';
import { readdir, writeFile } from 'node:fs/promises';
import { constants, setPriority } from 'node:os';
import { Worker } from 'node:worker_threads';
import { ignore, type Channel } from './rpc.ts';
import { serveJobs, type OpenBulkRoutes } from './serve-jobs.ts';

const FLAG = '--bulk-process';
/** The rest of the memory limit is for code, buffers and the body. */
const HEAP_SHARE = 0.7;

export interface Child extends Channel {
  closed: Promise<{ outOfMemory: boolean }>;
  kill(): void;
}

export function forkChild(script: string, megabytes: number): Child {
  const child = fork(new URL(script), [FLAG, String(megabytes), String(process.pid)], {
    execArgv: [
      `--max-old-space-size=${Math.floor(megabytes * HEAP_SHARE)}`,
      // Later versions do this by themselves. Most of Prisma's WebAssembly is never called.
      ...(process.versions.node.startsWith('20.') ? ['--wasm-lazy-compilation'] : []),
    ],
    serialization: 'advanced',
    stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
  });
  // Libraries repeat their warnings at each start, so those are shown only if it fails.
  let held: string | undefined = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    if (held === undefined) process.stderr.write(text);
    else held += text;
  });
  child.once('message', () => (held = undefined));
  child.once('close', (code) => code && held && process.stderr.write(held));
  return {
    send: (message) => void (child.connected && child.send(message, ignore)),
    onMessage: (listener) => void child.on('message', listener),
    closed: new Promise((resolve) => {
      child.on('error', () => resolve({ outOfMemory: false }));
      // V8 aborts on a full heap. The watchdog and the kernel kill.
      child.on('exit', (_code, signal) =>
        resolve({ outOfMemory: signal === 'SIGABRT' || (signal === 'SIGKILL' && !child.killed) }),
      );
    }),
    kill: () => void child.kill('SIGKILL'),
  };
}

// A thread of its own, because work that never yields would hold up a timer.
const WATCHDOG = `
  const { bytes, parent } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.memoryUsage.rss() > bytes || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  }, 100);`;

/** Not the lowest: on a busy machine, work that holds a lock must still get to release it. */
async function yieldToTheService(): Promise<void> {
  // On Linux each thread has a priority of its own.
  for (const thread of await readdir('/proc/self/task').catch(() => ['0'])) {
    try {
      setPriority(Number(thread), constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // The thread has ended, or the service runs lower still.
    }
  }
  // When the machine runs out of memory, Linux then picks this process.
  await writeFile('/proc/self/oom_score_adj', '1000').catch(ignore);
}

export const isBulkProcess = (): boolean => process.argv[2] === FLAG;

/** What a service's `main.ts` does when it was started as a bulk process. */
export async function runBulkProcess(open: OpenBulkRoutes): Promise<void> {
  const [megabytes = 0, parent] = process.argv.slice(3).map(Number);
  new Worker(WATCHDOG, { eval: true, workerData: { bytes: megabytes * 2 ** 20, parent } }).unref();
  // These reach a whole group of processes. The service ends this one, when its requests are done.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, ignore);
  const channel: Channel = {
    send: (message) => void process.send?.(message, undefined, undefined, ignore),
    onMessage: (listener) => void process.on('message', listener),
    closed: new Promise((resolve) => process.once('disconnect', resolve)),
  };
  await serveJobs(channel, (surroundings) => open(surroundings).finally(yieldToTheService));
  process.exit(0);
}
