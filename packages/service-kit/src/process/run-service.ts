import { setFlagsFromString } from 'node:v8';
import { StartupError } from '../config/index.ts';
import { causeOf, CURES, isFull } from '../outage/index.ts';
import { SECOND, within } from '../time/index.ts';

/** Just less than the units and containers allow. What is cut short rolls back, or is run again. */
const STOP_WITHIN = 55 * SECOND;

export interface Service {
  close(): Promise<void>;
}

function explain(error: unknown): unknown {
  if (error instanceof StartupError) return error.message;
  const cause = causeOf(error);
  // The others could be any socket's or file's error.
  return cause && isFull(cause) ? CURES[cause] : error;
}

/** A service's whole `main.ts`: starts it, explains a refusal in one line, and stops on a signal. */
export async function runService(start: () => Promise<Service>): Promise<void> {
  // Later versions do this by themselves. Most of Prisma's WebAssembly is never called.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--wasm-lazy-compilation');
  const stopRequested = new Promise((resolve) => {
    // `disconnect` means that the launcher which forked this process has gone.
    for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, resolve);
  });
  let service: Service;
  try {
    service = await start();
  } catch (error) {
    console.error(explain(error));
    process.exit(1);
  }
  await stopRequested;
  await within(STOP_WITHIN, service.close()).catch((error: unknown) => {
    console.error(`The service did not stop in order. ${String(error)}`);
    process.exit(1);
  });
  process.exit(0);
}
