import type { Clock } from '../time/index.ts';

export interface Allowance {
  /** Gives 0, or takes nothing and gives the milliseconds until there is more. */
  take(key: string, amount?: number): number;
  giveBack(key: string, amount: number): void;
}

/**
 * So much in a period for each key, and so much for all together. It counts in this process, and
 * keeps only keys that were given something, so a flood cannot make the count itself grow.
 */
export function createAllowance(
  clock: Clock,
  { each, overall, periodMs }: { each: number; overall: number; periodMs: number },
): Allowance {
  const usedBy = new Map<string, number>();
  let total = 0;
  let resetAt = 0;

  return {
    take(key, amount = 1) {
      const now = clock.now().getTime();
      if (now >= resetAt) {
        usedBy.clear();
        total = 0;
        resetAt = now + periodMs;
      }
      const used = (usedBy.get(key) ?? 0) + amount;
      if (used > each || total + amount > overall) return resetAt - now;
      usedBy.set(key, used);
      total += amount;
      return 0;
    },
    giveBack(key, amount) {
      const used = usedBy.get(key) ?? 0;
      total -= Math.min(used, amount);
      if (used > amount) usedBy.set(key, used - amount);
      else usedBy.delete(key);
    },
  };
}
