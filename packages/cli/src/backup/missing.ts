// A database that the settings do not lead to looks like one that was never used.
import type { Config, ServiceAddress } from '../config.ts';
import { Failure } from '../failure.ts';
import { hasTable, type Database } from '../storage/connect.ts';

async function isRunning({ localUrl, publicUrl }: ServiceAddress): Promise<boolean> {
  for (const url of [localUrl, publicUrl]) {
    const options = { redirect: 'manual', signal: AbortSignal.timeout(5000) } as const;
    const response = await fetch(`${url}/healthz`, options).catch(() => undefined);
    await response?.body?.cancel();
    if (response?.ok) return true;
  }
  return false;
}

async function hasServedAttendance(identity: Database): Promise<boolean> {
  if (!(await hasTable(identity, 'known_services'))) return false;
  const { rows } = await identity.query("SELECT 1 FROM known_services WHERE name = 'attendance'");
  return rows.length > 0;
}

/** Only an identity provider that runs alone has fewer than two databases. */
export async function refuseMissing(config: Config, found: Database[]): Promise<void> {
  if (found.length === 0) {
    throw new Failure('There is nothing to back up. Check DATABASE_URL or MUSTER_DATA_DIR.');
  }
  const identity = found.find(({ name }) => name === 'identity');
  if (!identity) {
    throw new Failure(
      'The identity database was not found, so no backup was made. Set DATABASE_URL or MUSTER_DATA_DIR as it is set for Muster.',
    );
  }
  if (found.some(({ name }) => name === 'attendance')) return;
  if (await isRunning(config.services.attendance)) {
    throw new Failure(
      'The attendance service runs, but its database was not found, so no backup was made. Set ATTENDANCE_DATABASE_URL or MUSTER_DATA_DIR as it is set for that service.',
    );
  }
  if (config.usesAttendance && (await hasServedAttendance(identity))) {
    throw new Failure(
      'Attendance has been used here, but its database was not found, so no backup was made. Set ATTENDANCE_DATABASE_URL or MUSTER_DATA_DIR as it is set for that service. If it is no longer used, set MUSTER_ATTENDANCE=off.',
    );
  }
}
