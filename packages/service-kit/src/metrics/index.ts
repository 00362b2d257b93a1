import type { RequestListener } from 'node:http';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { ServiceName } from '../config/index.ts';
import { SECOND, within } from '../time/index.ts';

export interface Metrics {
  /** `route` is a pattern, and never holds an id. */
  request(labels: { method: string; route: string; status: number }, seconds: number): void;
  /** Read at each scrape. A value that cannot be read is left out, and the others are served. */
  gauge(name: string, help: string, read: () => number | Promise<number>): void;
  /** A `gauge` with a value for each value of one label. */
  gaugeBy(
    name: string,
    help: string,
    label: string,
    read: () => Promise<Record<string, number>>,
  ): void;
  /** Starts to measure the process too, and gives what answers `GET /metrics`. */
  expose(): RequestListener;
}

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];
/** Callers choose paths, and must not be able to fill the memory with series. */
const MOST_ROUTES = 400;

export function createMetrics(service: ServiceName): Metrics {
  const registry = new Registry();
  registry.setDefaultLabels({ service });
  const requests = new Histogram({
    name: 'muster_request_duration_seconds',
    help: 'How long requests took, up to the start of the answer.',
    labelNames: ['method', 'route', 'status'],
    buckets: BUCKETS,
    registers: [registry],
  });
  const routes = new Set<string>();

  function addGauge<Value>(
    { name, ...options }: { name: string; help: string; labelNames?: string[] },
    read: () => Value | Promise<Value>,
    set: (gauge: Gauge, value: Value) => void,
  ): void {
    new Gauge({
      ...options,
      name: `muster_${name}`,
      registers: [registry],
      async collect() {
        try {
          set(this, await within(3 * SECOND, Promise.resolve(read())));
        } catch {
          if (options.labelNames) this.reset();
          else this.remove();
        }
      },
    });
  }

  return {
    request({ method, route, status }, seconds) {
      if (routes.size < MOST_ROUTES) routes.add(route);
      requests.observe({ method, route: routes.has(route) ? route : 'other', status }, seconds);
    },
    gauge: (name, help, read) => addGauge({ name, help }, read, (gauge, value) => gauge.set(value)),
    gaugeBy: (name, help, label, read) =>
      addGauge({ name, help, labelNames: [label] }, read, (gauge, values) => {
        for (const [key, value] of Object.entries(values)) gauge.set({ [label]: key }, value);
      }),
    expose() {
      collectDefaultMetrics({ register: registry });
      return (request, response) => {
        if (request.url?.split('?')[0] !== '/metrics') return void response.writeHead(404).end();
        registry.metrics().then(
          (text) => response.writeHead(200, { 'Content-Type': registry.contentType }).end(text),
          () => response.writeHead(500).end(),
        );
      };
    },
  };
}
