import { msg } from '@muster/i18n/macro';
import { SYSTEM, type Actor } from '@muster/service-kit/audit';
import type { Sealer } from '@muster/service-kit/crypto';
import { ApiError, describeWait } from '@muster/service-kit/http';
import { after, DAY, HOUR, MINUTE } from '@muster/service-kit/time';
import type { Runtime, Tx } from '../../runtime.ts';
import { ALGORITHMS, lockKeys, newKey, type Algorithm, type NewKey } from './new-keys.ts';

/** A key is published for at least this long before it signs, so that caches hold it. */
const PREPUBLICATION = 10 * MINUTE;

/** An ID token comes back as a hint for as long as its session can last, which is 30 days. */
export const KEPT_AFTER_RETIRING: Record<Algorithm, number> = { ES256: HOUR, RS256: 31 * DAY };

export interface Rotation {
  /** The next keys sign from now on. @throws ApiError 409 while they are too new to be known. */
  rotate(actor: Actor): Promise<void>;
  /** After a leak: every key goes at once, and what it signed is refused. */
  replaceAll(actor: Actor): Promise<void>;
  /** Rotates when that is due, and drops the keys that nothing needs any more. */
  maintain(): Promise<void>;
}

interface Parts extends Runtime {
  sealer: Sealer;
  changed(tx: Tx): Promise<void>;
}

export function createRotation(parts: Parts): Rotation {
  const { db, clock, auditLog, settings, sealer, changed } = parts;
  const signing = { signsFrom: { not: null }, retiredAt: null };

  function make(...roles: ('signs' | 'next')[]): Promise<NewKey[]> {
    const now = clock.now();
    return Promise.all(
      ALGORITHMS.flatMap((one) => roles.map((role) => newKey(sealer, one, now, role))),
    );
  }

  async function store(tx: Tx, actor: Actor, action: string, data: NewKey[]): Promise<void> {
    await tx.prisma.signingKey.createMany({ data });
    await auditLog.record(tx, actor, action);
    await changed(tx);
  }

  /** The keys of a first start are published together, so nobody knows one without the other. */
  async function prepublicationLeft({ prisma }: Tx): Promise<number> {
    const keys = await prisma.signingKey.findMany();
    const addedLater = keys.filter(
      ({ signsFrom, algorithm, createdAt }) =>
        !signsFrom && keys.some((key) => key.algorithm === algorithm && key.createdAt < createdAt),
    );
    const publishedAt = Math.max(0, ...addedLater.map(({ createdAt }) => createdAt.getTime()));
    return publishedAt + PREPUBLICATION - clock.now().getTime();
  }

  async function isDue(sql: Tx): Promise<boolean> {
    const signsFrom = { lte: after(clock.now(), -settings.keyRotationDays * DAY) };
    const old = await sql.prisma.signingKey.count({ where: { ...signing, signsFrom } });
    return old > 0 && (await prepublicationLeft(sql)) <= 0;
  }

  async function rotateIf(actor: Actor, isWanted: (tx: Tx) => Promise<boolean>): Promise<void> {
    const next = await make('next');
    await db.transaction(async (tx) => {
      await lockKeys(tx);
      if (!(await isWanted(tx))) return;
      const now = clock.now();
      await tx.prisma.signingKey.updateMany({ where: signing, data: { retiredAt: now } });
      await tx.prisma.signingKey.updateMany({
        where: { signsFrom: null },
        data: { signsFrom: now },
      });
      await store(tx, actor, 'keys.rotated', next);
    });
  }

  return {
    rotate: (actor) =>
      rotateIf(actor, async (tx) => {
        const wait = await prepublicationLeft(tx);
        if (wait <= 0) return true;
        const detail = msg`Apps may not have fetched the next keys yet. Try again in ${{ wait: describeWait(wait) }}.`;
        throw new ApiError(409, 'keys_too_new', detail);
      }),
    async replaceAll(actor) {
      const keys = await make('signs', 'next');
      await db.transaction(async (tx) => {
        await lockKeys(tx);
        await tx.prisma.signingKey.deleteMany();
        await store(tx, actor, 'keys.replaced', keys);
      });
    },
    async maintain() {
      if (await isDue(db)) await rotateIf(SYSTEM, isDue);
      const OR = ALGORITHMS.map((algorithm) => ({
        algorithm,
        retiredAt: { lt: after(clock.now(), -KEPT_AFTER_RETIRING[algorithm]) },
      }));
      await db.transaction(async (tx) => {
        if ((await tx.prisma.signingKey.deleteMany({ where: { OR } })).count > 0) await changed(tx);
      });
    },
  };
}
