import { randomUUID } from 'node:crypto';
import type { Actor } from '@muster/service-kit/audit';
import type { Fact, Head } from '../facts/fact.ts';
import { applyFact, startAt, type Interval } from '../facts/interval.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Shift } from './pair.ts';

interface Recording {
  ledger: Ledger;
  /** Of a chain that the caller has locked. */
  head: Head;
  now: Date;
  actor: Actor;
  recorded: Interval[];
}

/** One person's shifts as facts that name the importer and carry no proof. */
export function linkShifts(
  shifts: Shift[],
  { ledger, head, now, actor, recorded }: Recording,
): { facts: Fact[]; intervals: Interval[] } {
  const facts: Fact[] = [];
  const intervals = shifts.flatMap(({ continues, site, punches, abandonAt }, index) => {
    const subjectId = continues?.id ?? randomUUID();
    let interval = continues;
    for (const { kind, at, lengthOnly } of punches) {
      const start = kind === 'in' ? startAt(site, new Date(at)) : undefined;
      const fact = ledger.link(facts.at(-1) ?? head, {
        kind,
        subjectId,
        at: new Date(at),
        recordedAt: now,
        site: continues ? continues.site : site.key,
        source: 'import',
        actorId: actor.id ?? null,
        detail: start
          ? { ...start, abandonAt: new Date(abandonAt).toISOString() }
          : lengthOnly
            ? { lengthOnly }
            : undefined,
      });
      facts.push(fact);
      interval = applyFact(interval, fact);
    }
    if (interval?.state !== 'open') return interval ?? [];
    const isLatest =
      index === shifts.length - 1 && !(Number(recorded.at(-1)?.inAt) > Number(interval.inAt));
    return isLatest && interval.abandonAt >= now
      ? interval
      : { ...interval, state: 'abandoned' as const };
  });

  // Only one interval can be open, so a forgotten one has to make way first.
  const forgotten = recorded
    .filter(({ id, state }) => state === 'open' && intervals.every((each) => each.id !== id))
    .filter(() => intervals.at(-1)?.state === 'open')
    .map((interval) => ({ ...interval, state: 'abandoned' as const }));
  return { facts, intervals: [...forgotten, ...intervals] };
}
