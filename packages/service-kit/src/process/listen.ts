import { createServer, type RequestListener } from 'node:http';
import { StartupError } from '../config/index.ts';
import { SECOND } from '../time/index.ts';

/** How long requests under way may take once a service is told to stop. */
const GRACE = 10 * SECOND;

export interface Listening {
  /** Stops accepting, and resolves when the requests under way have been answered. */
  close(): Promise<void>;
}

/** `setting` starts the names of the two settings that an error points to. */
export async function listen(
  handler: (...args: Parameters<RequestListener>) => unknown,
  host: string,
  port: number,
  setting = 'MUSTER',
): Promise<Listening> {
  // Longer than a proxy's idle time, so that it never reuses a connection that we are closing.
  const server = createServer({ keepAliveTimeout: 75 * SECOND }, handler);
  await new Promise<void>((resolve, reject) => {
    server.once('error', ({ code }: NodeJS.ErrnoException) => {
      const reason =
        code === 'EADDRINUSE'
          ? `Port ${port} is already in use. Stop what uses it, or set ${setting}_PORT.`
          : `Cannot listen on ${host}:${port} (${code}). Check ${setting}_HOST and ${setting}_PORT.`;
      reject(new StartupError(reason));
    });
    server.listen({ host, port, backlog: 2048 }, resolve);
  });
  return {
    async close() {
      const sweeper = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweeper);
      clearTimeout(deadline);
    },
  };
}
