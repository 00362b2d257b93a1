import { msg } from '@muster/i18n/macro';
import { createAuditLog, type AuditLog } from '../audit/index.ts';
import { startChain } from '../chained-log/index.ts';
import type { Settings } from '../config/index.ts';
import { allowPauses, loadDataKey, markAsChained } from '../database/index.ts';
import type { Database, Sql } from '../database/index.ts';
import type { Clock } from '../time/index.ts';

/** Begins the chains of a service's own logs. Runs once for a database. */
export type StartChains = (tx: Sql, key: Buffer, clock: Clock) => Promise<void>;

const TITLES = {
  idp: msg({ message: "the identity provider's audit log", comment: 'Heads a finding.' }),
  attendance: msg({ message: 'the attendance audit log', comment: 'Heads a finding.' }),
};

interface Parts {
  db: Database<unknown>;
  clock: Clock;
  settings: Settings;
  service: keyof typeof TITLES;
  startChains: StartChains | undefined;
}

/** At the first start on a database, this takes what it holds into the chains, all or nothing. */
export function openAuditLog(parts: Parts): Promise<{ auditLog: AuditLog; logKey: Buffer }> {
  const { db, clock, settings, service, startChains } = parts;
  return db.transaction(async (tx) => {
    await allowPauses(tx);
    const isFirstStart = await markAsChained(tx, settings.masterKey);
    const key = await loadDataKey(tx, settings.masterKey, 'log-chains');
    const auditLog = createAuditLog(clock, key, TITLES[service]);
    if (isFirstStart) {
      await startChain(tx, auditLog.chain);
      await startChains?.(tx, key, clock);
    }
    return { auditLog, logKey: key };
  });
}
