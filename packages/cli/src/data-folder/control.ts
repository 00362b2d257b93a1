// Other commands talk to the launcher over its lock, one line at a time:
//   snapshot → a folder with a copy of the embedded databases, kept until the connection closes;
//              or `full`
//   pause    → `paused`, with all services and databases closed; then resume → `ready`
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { Failure } from '../failure.ts';
import { connectToHolder } from './lock.ts';

export interface ControlChannel {
  say(line: string): void;
  /** Undefined once the other side has gone. */
  hear(): Promise<string | undefined>;
  close(): void;
}

export function openControlChannel(socket: Socket): ControlChannel {
  const reader = createInterface({ input: socket });
  const lines = reader[Symbol.asyncIterator]();
  reader.on('error', () => socket.destroy());
  socket.on('error', () => socket.destroy()).on('close', () => reader.close());
  return {
    say: (line) => void socket.write(`${line}\n`),
    hear: async () => (await lines.next().catch(() => undefined))?.value as string | undefined,
    close: () => void socket.end(),
  };
}

export interface Launcher {
  ask(request: 'snapshot' | 'pause' | 'resume'): Promise<string>;
  close(): void;
}

/** The `muster start` that runs on this folder, if any. */
export async function findLauncher(dataDir: string): Promise<Launcher | undefined> {
  const socket = await connectToHolder(dataDir);
  if (!socket) return undefined;
  const { say, hear, close } = openControlChannel(socket);
  return {
    close,
    async ask(request) {
      say(request);
      const answer = await hear();
      if (answer === 'full') {
        throw new Failure(
          `The disk of ${dataDir} has no room for a copy of the databases. Free some space, or stop Muster first: then no copy is needed.`,
        );
      }
      if (answer !== undefined) return answer;
      throw new Failure(
        request === 'resume'
          ? 'The work is done, but Muster did not start again. See its own output.'
          : `Muster is starting, stopping or busy on ${dataDir}. Try again in a moment.`,
      );
    },
  };
}

export async function isLaunched(dataDir: string): Promise<boolean> {
  const launcher = await findLauncher(dataDir);
  launcher?.close();
  return launcher !== undefined;
}
