// A database that the settings do not lead to looks like one that was never used.
import type { Config, ServiceAddress } from '../config.ts';
import { Failure } from '../failure.ts';
import type { DatabaseName } from '../services.ts';

async function isRunning({ localUrl, publicUrl }: ServiceAddress): Promise<boolean> {
  for (const url of [localUrl, publicUrl]) {
    const options = { redirect: 'manual', signal: AbortSignal.timeout(5000) } as const;
    const response = await fetch(`${url}/healthz`, options).catch(() => undefined);
    await response?.body?.cancel();
    if (response?.ok) return true;
  }
  return false;
}

/** Only an identity provider that runs alone has fewer than two databases. */
export async function refuseMissing(config: Config, found: DatabaseName[]): Promise<void> {
  if (found.length === 0) {
    throw new Failure('There is nothing to back up. Check DATABASE_URL or MUSTER_DATA_DIR.');
  }
  if (!found.includes('identity')) {
    throw new Failure(
      'The identity database was not found, so no backup was made. Set DATABASE_URL or MUSTER_DATA_DIR as it is set for Muster.',
    );
  }
  if (!found.includes('attendance') && (await isRunning(config.services.attendance))) {
    throw new Failure(
      'The attendance service runs, but its database was not found, so no backup was made. Set ATTENDANCE_DATABASE_URL or MUSTER_DATA_DIR as it is set for that service.',
    );
  }
}
