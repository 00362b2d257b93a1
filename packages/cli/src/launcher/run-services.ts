import { once } from 'node:events';
import type { ServiceName } from '@muster/service-kit/config';
import type { Config } from '../config.ts';
import { createDatabases, hostDatabase, serverUrlOf } from '../data-folder/databases.ts';
import { ensureSecrets, type Secrets } from '../data-folder/secrets.ts';
import { DATABASE_OF, scriptOf, type DatabaseName } from '../services.ts';
import { checkPortIsFree } from './ports.ts';
import { startService, type ServiceProcess } from './service-process.ts';

const DATABASE_SETTING = { identity: 'DATABASE_URL', attendance: 'ATTENDANCE_DATABASE_URL' };

export interface RunOptions {
  /** Which services to run. */
  names: ServiceName[];
  /** Asks for an orderly stop, at any stage. */
  signal: AbortSignal;
  /** Called once every service is ready. If it throws, everything stops. */
  onReady(): Promise<void>;
}

/** Runs the services and their embedded databases. If any part fails, all stop and it rejects. */
export async function runServices(
  config: Config,
  socketDir: string,
  { names, signal, onReady }: RunOptions,
): Promise<void> {
  const asked = once(signal, 'abort');
  const finished = new AbortController();
  const cleanUps: (() => Promise<void>)[] = [];
  try {
    for (const { port, label } of names.map((name) => config.services[name])) {
      await checkPortIsFree(config.host, port, label);
    }
    const secrets = await ensureSecrets(config);

    const embedded = names
      .flatMap((name) => DATABASE_OF[name] ?? [])
      .filter((name) => !serverUrlOf(config, name));
    await createDatabases(config.dataDir, embedded);
    const databaseSettings = new Map<DatabaseName | undefined, NodeJS.ProcessEnv>();
    for (const name of embedded) {
      const database = await hostDatabase(config.dataDir, socketDir, name);
      cleanUps.push(database.close);
      database.crashed.catch((failure: unknown) => finished.abort(failure));
      databaseSettings.set(name, {
        [DATABASE_SETTING[name]]: database.url,
        MUSTER_DATABASE_POOL: '1',
      });
    }
    const identityUrl = databaseSettings.get('identity')?.DATABASE_URL ?? config.databaseUrl;
    const { refuseUnfinishedAt } = await import('../storage/unfinished-restore.ts');
    if (identityUrl) await refuseUnfinishedAt(identityUrl);
    if (signal.aborted) return;
    finished.signal.throwIfAborted();

    const start = (name: ServiceName): ServiceProcess => {
      finished.signal.throwIfAborted();
      const env = {
        ...sharedEnvironment(config, secrets),
        ...databaseSettings.get(DATABASE_OF[name]),
      };
      const service = startService({ ...config.services[name], script: scriptOf(name), env });
      cleanUps.push(service.stop);
      void service.ended.then((failure) => finished.abort(failure));
      return service;
    };
    const bringUp = async (): Promise<void> => {
      const services = names.filter((name) => name !== 'attendance').map(start);
      for (const service of services) await service.ready(finished.signal);
      // Only now, or it would log that the IdP is out of reach.
      if (names.includes('attendance')) services.push(start('attendance'));
      await services.at(-1)?.ready(finished.signal);
      for (const service of services) service.showErrors();
      await onReady();
    };
    bringUp().catch((error: unknown) => finished.abort(error));
    await Promise.race([asked, once(finished.signal, 'abort')]);
    finished.signal.throwIfAborted();
  } finally {
    finished.abort();
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

function sharedEnvironment(config: Config, secrets: Secrets): NodeJS.ProcessEnv {
  return {
    ...config.env,
    // React is fast only under this NODE_ENV, so MUSTER_ENV says whether it is meant.
    NODE_ENV: 'production',
    MUSTER_ENV: config.production ? 'production' : 'trial',
    MUSTER_ROLE: 'all',
    MUSTER_DRAIN_SECONDS: '0',
    MUSTER_DATA_DIR: config.dataDir,
    MUSTER_MASTER_KEY: secrets.masterKey,
    MUSTER_OPERATOR_TOKEN: secrets.operatorToken,
    // In a terminal, a line per request would soon bury the set-up link.
    ...(process.stdout.isTTY && !config.env.MUSTER_LOG_LEVEL && { MUSTER_LOG_LEVEL: 'warn' }),
  };
}
