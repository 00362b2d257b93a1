import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { sqlState } from '../database/errors.ts';

export type Log = Logger;
export type LogDestination = DestinationStream;

/** JSON.parse, and PostgreSQL in its class 22 of errors, repeat the text that they refuse. */
function quotesInput(error: Error): boolean {
  return error instanceof SyntaxError || /^22\w{3}$/.test(sqlState(error) ?? '');
}

/** Keeps what locates a fault. Drivers attach queries, rows and commands to their errors. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { type: typeof error };
  // Prisma prints the whole call, arguments included, above the last line of its message.
  const message = error.name.startsWith('Prisma')
    ? error.message.trim().split('\n').at(-1)
    : error.message;
  return {
    type: error.name,
    code: 'code' in error ? error.code : undefined,
    message: quotesInput(error) ? message?.replace(/["'].*["']/s, '"…"') : message,
    stack: error.stack?.split('\n').filter((line) => /^\s+at /.test(line)),
  };
}

/** One JSON object a line. Pass an error as `{ err }`. */
export function createLog(service: string, level: string, stream?: LogDestination): Log {
  return pino(
    {
      level,
      base: { service },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    // Lines are buffered, as a write for each is slow. The buffer is flushed on exit.
    stream ?? destination({ sync: false, minLength: 2048, periodicFlush: 50 }),
  );
}
