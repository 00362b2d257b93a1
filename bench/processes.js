import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { openConnection } from './connection.js';

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

function listenOn(port) {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(undefined));
    server.listen(port, '127.0.0.1', () => resolve(server));
  });
}

async function isFree(port) {
  const server = await listenOn(port);
  return new Promise((resolve) => (server ? server.close(() => resolve(true)) : resolve(false)));
}

/** The first of three free ports in a row. The fourth is held as a lock, as in test-kit. */
export async function freePorts() {
  for (;;) {
    const first = 4 * randomInt(2550, 8175);
    if (!(await listenOn(first + 3))?.unref()) continue;
    if ((await Promise.all([first, first + 1, first + 2].map(isFree))).every(Boolean)) return first;
  }
}

/** Starts a server with its output in a file, and resolves once `readyPath` answers 200. */
export async function startServer({ command = process.execPath, args, env, log, ...address }) {
  const { port, readyPath = '/readyz' } = address;
  const started = performance.now();
  const output = openSync(log, 'w');
  const child = spawn(command, args, { env, stdio: ['ignore', output, output] });
  closeSync(output);
  running.add(child);
  const ended = once(child, 'close').finally(() => running.delete(child));

  const probe = openConnection(port);
  while ((await probe.send({ path: readyPath })).status !== 200) {
    if (!running.has(child)) throw new Error(`${args.at(-1)} ended:\n${readFileSync(log, 'utf8')}`);
    await sleep(25);
  }
  probe.close();
  return {
    port,
    pid: child.pid,
    readyMs: performance.now() - started,
    async stop() {
      child.kill();
      await ended;
    },
  };
}

/** Empty where there is no /proc, or the process is on another machine. */
function readProc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** The processor time that a process has used, in milliseconds. */
export function cpuOf(pid) {
  const [user, system] = readProc(pid, 'stat').split(') ').at(-1).split(' ').slice(11);
  return (Number(user) + Number(system)) * 10;
}

/** Resident memory in megabytes: now, or with `VmHWM` at its peak. */
export function memoryOf(pid, field = 'VmRSS') {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readProc(pid, 'status'))?.[1]) / 1024;
}

/** Those of a process's children that have this text in their command. */
export function childrenOf(pid, text = '') {
  const children = readProc(pid, `task/${pid}/children`).split(' ').filter(Boolean);
  return children.filter((child) => readProc(child, 'cmdline').includes(text));
}
