import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { isFull, type Readiness } from '@muster/service-kit/outage';
import { Failure } from '../failure.ts';

const READY_WITHIN_SECONDS = 300;
const STOP_WITHIN_MS = 15_000;

// Loaded before the service. The channel closes when the launcher ends, even by `kill -9`, and
// the service must then free its port at once for the next launcher.
const END_WITH_LAUNCHER = `
  if (process.send) {
    const end = () => process.kill(process.pid, 'SIGKILL');
    if (!process.connected) end();
    process.on('disconnect', end);
    process.channel.unref();
  }`;

export interface ServiceOptions {
  label: string;
  script: string;
  localUrl: string;
  env: NodeJS.ProcessEnv;
}

export interface ServiceProcess {
  /** Resolves when the process has ended, with what to say if nobody asked it to. */
  ended: Promise<Failure>;
  ready(signal: AbortSignal): Promise<void>;
  /** Shows what the service has written to standard error, and from now on passes it through. */
  showErrors(): void;
  stop(): Promise<void>;
}

export function startService({ label, script, localUrl, env }: ServiceOptions): ServiceProcess {
  const preload = `data:text/javascript,${encodeURIComponent(END_WITH_LAUNCHER)}`;
  const child = spawn(process.execPath, ['--import', preload, script], {
    env,
    stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
    // Out of reach of the terminal's Ctrl-C, so that the launcher stops the services in order.
    detached: true,
  });

  // Held back during start-up: a setting that all three refuse is reported once.
  let held: string | undefined = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    if (held === undefined) process.stderr.write(text);
    else held += text;
  });

  const ended = new Promise<Failure>((resolve) => {
    child.on('error', (error) => resolve(new Failure(`Cannot run the ${label}: ${error.message}`)));
    child.on('close', (code, signal) => {
      const stopped = `The ${label} stopped (${signal ?? `exit code ${code}`}), so Muster has stopped.`;
      resolve(new Failure(withoutWarnings(held ?? '') || stopped));
    });
  });

  return {
    ended,
    async ready(signal) {
      const deadline = performance.now() + READY_WITHIN_SECONDS * 1000;
      for (;;) {
        const { status, cause, detail = '' } = await readinessOf(localUrl);
        if (status === 'ok') return;
        if (isFull(cause)) throw new Failure(detail);
        if (performance.now() > deadline) {
          throw new Failure(
            `The ${label} was not ready after ${READY_WITHIN_SECONDS} seconds. ${detail}`.trim(),
          );
        }
        await sleep(100, undefined, { signal });
      }
    },
    showErrors() {
      if (held) process.stderr.write(held);
      held = undefined;
    },
    async stop() {
      child.kill('SIGTERM');
      const force = setTimeout(() => child.kill('SIGKILL'), STOP_WITHIN_MS);
      await ended;
      clearTimeout(force);
    },
  };
}

async function readinessOf(url: string): Promise<Partial<Readiness>> {
  try {
    const response = await fetch(`${url}/readyz`, { signal: AbortSignal.timeout(5000) });
    return (await response.json()) as Readiness;
  } catch {
    return {};
  }
}

function withoutWarnings(text: string): string {
  return text.replace(/^.*oidc-provider (WARNING|NOTICE).*\n/gm, '').trim();
}
