import { setTimeout as sleep } from 'node:timers/promises';
import type Koa from 'koa';
import type { ServiceName, Settings } from '../config/index.ts';
import type { Metrics } from '../metrics/index.ts';
import { SECOND } from '../time/index.ts';
import { listen, type Listening } from './listen.ts';

interface ServeOptions {
  service: ServiceName;
  settings: Settings;
  metrics: Metrics;
  /** Ends the responses that would otherwise go on for ever. */
  endStreams?(): void;
}

/**
 * Serves an app from `createApp`, and its metrics on a port of their own. Once told to close, it
 * says that it is not ready and goes on answering for a while, so that a load balancer can drain it.
 */
export async function serve(
  app: Koa,
  { service, settings, metrics, endStreams }: ServeOptions,
): Promise<Listening> {
  const { metricsHost, metricsPorts } = settings;
  const scraped =
    metricsPorts &&
    (await listen(metrics.expose(), metricsHost, metricsPorts[service], 'MUSTER_METRICS'));
  const server = await listen(app.callback(), settings.host, settings.ports[service]).catch(
    async (error: unknown) => {
      await scraped?.close();
      throw error;
    },
  );
  return {
    async close() {
      app.context.stopping = true;
      await sleep(settings.drainSeconds * SECOND);
      endStreams?.();
      await server.close();
      await scraped?.close();
    },
  };
}
