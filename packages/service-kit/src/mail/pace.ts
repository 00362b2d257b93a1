import type { BaseSettings } from '../config/index.ts';
import type { Sql } from '../database/index.ts';
import { after, DAY, SECOND } from '../time/index.ts';

/** The lower goes first. The numbers are stored. */
export const PRIORITY = { code: 0, urgent: 1, ordinary: 2 } as const;

/** Null is no limit. */
export interface Limits {
  perMinute: number | null;
  perDay: number | null;
}

export interface Budget extends Limits {
  /** How much of it may have been used when a mail of each priority leaves. */
  shares: number[];
}

/** As the vendors document them. Google names no limit for a minute, and throttles bursts. */
const KNOWN_HOSTS: [RegExp, Limits][] = [
  [/^(smtp|smtp-legacy|outlook)\.office365\.(com|us)$/i, { perMinute: 30, perDay: 10_000 }],
  [/^smtp\.(gmail|googlemail)\.com$/i, { perMinute: 60, perDay: 2000 }],
  [/^smtp-relay\.gmail\.com$/i, { perMinute: 60, perDay: 10_000 }],
];

/** A minute, with room for the clocks of replicas to differ. */
const WINDOW = 62 * SECOND;

/** What the whole installation may send. */
export function limitsOf({ smtpUrl, smtpLimits }: BaseSettings): Limits {
  if (!smtpUrl) return { perMinute: null, perDay: null };
  const known = KNOWN_HOSTS.find(([host]) => host.test(new URL(smtpUrl).hostname))?.[1];
  return {
    perMinute: (smtpLimits.perMinute ?? known?.perMinute) || null,
    perDay: (smtpLimits.perDay ?? known?.perDay) || null,
  };
}

/**
 * The services have no database in common, so each gets a fixed part of the limits. Its replicas
 * count in its own database, and no outage of Redis can lift the pace or stop the mail.
 */
export function budgetOf(settings: BaseSettings, service: 'idp' | 'attendance'): Budget {
  function partOf(limit: number | null): number | null {
    if (limit === null) return null;
    const attendance = Math.floor(limit / 5);
    if (service === 'attendance') return attendance;
    return settings.usesAttendance ? limit - attendance : limit;
  }
  const { perMinute, perDay } = limitsOf(settings);
  const shares = service === 'idp' ? [1, 5 / 6, 2 / 3] : [1, 1, 1];
  return { perMinute: partOf(perMinute), perDay: partOf(perDay), shares };
}

export const isPaced = ({ perMinute, perDay }: Limits): boolean => Boolean(perMinute ?? perDay);

/** The part of each limit that is used up: 0 where there is none. */
export interface Usage {
  minute: number;
  day: number;
}

export async function readUsage(sql: Sql, budget: Budget, now: Date): Promise<Usage> {
  async function used(limit: number | null, windowMs: number): Promise<number> {
    if (limit === null) return 0;
    const [row] = await sql.query<{ mails: number }>(
      'SELECT count(*)::int AS mails FROM mails WHERE counted_at > $1',
      [after(now, -windowMs)],
    );
    return (row?.mails ?? 0) / limit;
  }
  return { minute: await used(budget.perMinute, WINDOW), day: await used(budget.perDay, DAY) };
}

/** The last priority that may leave now, or -1 for none. */
export function lastAllowed({ shares }: Budget, { minute, day }: Usage): number {
  // A code is useless tomorrow, so only the server itself may refuse it for the day's count.
  return shares.findLastIndex(
    (share, priority) => minute < share && (priority === PRIORITY.code || day < share),
  );
}

/** Ordinary mail opens a connection only for half a minute's worth, and not for each mail. */
export function lastWorthConnecting(budget: Budget, usage: Usage): number {
  const last = lastAllowed(budget, usage);
  const share = budget.shares[PRIORITY.ordinary] ?? 1;
  return usage.minute > share / 2 ? Math.min(last, PRIORITY.urgent) : last;
}
