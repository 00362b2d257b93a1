import type { Head } from '../facts/fact.ts';
import type { Ledger } from '../facts/ledger.ts';
import type { Tx } from '../runtime.ts';
import { isGenuineSeal, readLastSeal, type Seal } from './seal.ts';

export const signStart = (ledger: Ledger, { personId, seq, hash }: Head): string =>
  ledger.sign(['start/1', personId, seq, hash]);

export type SealLink = Pick<Seal, 'number' | 'hash'>;

/** What the latest seal of the kind `retention` records as deleted. */
export interface Purge {
  number: number;
  /** Months that were locked before this seal, and lie before this month, are gone. */
  month: string;
  /** Seals up to this one are gone. */
  lastGone: SealLink;
}

const NO_PURGE: Purge = { number: 0, month: '', lastGone: { number: 0, hash: '' } };

export const digestOfPurge = ({ number, hash }: SealLink): string => `${number}:${hash}`;

export async function readLastPurge(sql: Tx, ledger: Ledger): Promise<Purge> {
  const seal = await readLastSeal(sql, 'retention');
  if (!seal || !(await isGenuineSeal(sql, ledger, seal))) return NO_PURGE;
  const [number, hash = ''] = seal.digest?.split(':') ?? [];
  return { number: seal.number, month: seal.subject, lastGone: { number: Number(number), hash } };
}
