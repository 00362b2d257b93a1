import { openConnection } from './connection.js';

const CONNECTIONS = 16;

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export const median = (values) => percentile(values, 0.5);

export const spread = (times) => ({
  samples: times.length,
  medianMs: median(times),
  p99Ms: percentile(times, 0.99),
  maxMs: Math.max(...times),
});

/** Gives the items in turn, without end. */
export function* cycle(items) {
  for (;;) yield* items;
}

export function* map(items, change) {
  for (const item of items) yield change(item);
}

/** Works through the items on so many connections. */
export async function onConnections(port, items, work, count = CONNECTIONS) {
  const shared = items[Symbol.iterator]();
  const workers = Array.from({ length: count }, async () => {
    const connection = openConnection(port);
    try {
      for (let next = shared.next(); !next.done; next = shared.next()) {
        await work(next.value, connection);
      }
    } finally {
      connection.close();
    }
  });
  await Promise.all(workers);
}

export function* forSeconds(seconds, items) {
  const end = performance.now() + seconds * 1000;
  for (const item of items) {
    yield item;
    if (performance.now() >= end) return;
  }
}

/**
 * Sends requests, each as soon as a connection is free, until they run out. An answer without the
 * request's `status` is an error, and any other goes to its `onAnswer`.
 */
export async function drive(port, requests, connections = CONNECTIONS) {
  const latencies = [];
  const errors = [];
  const started = performance.now();
  async function time(request, connection) {
    const sent = performance.now();
    const answer = await connection.send(request);
    if (answer.status !== (request.status ?? 200)) {
      return errors.push(`${request.path} answered ${answer.status}: ${answer.text}`);
    }
    latencies.push(performance.now() - sent);
    request.onAnswer?.(answer);
  }
  await onConnections(port, requests, time, connections);
  return { rate: latencies.length / ((performance.now() - started) / 1000), latencies, errors };
}

/** For load that must not fail. */
export function withoutErrors(result) {
  if (result.errors.length > 0) throw new Error(result.errors[0]);
  return result;
}
