// Its word lists are large, so pages load this only once someone types a new password.
import { ZxcvbnFactory } from '@zxcvbn-ts/core';
import { adjacencyGraphs, dictionary } from '@zxcvbn-ts/language-common';

const VERDICTS = ['veryGuessable', 'guessable', 'weak', 'good', 'strong'] as const;

export type Verdict = 'tooShort' | (typeof VERDICTS)[number];

export interface Strength {
  /** From 0 for nothing typed to 4. */
  score: number;
  verdict?: Verdict | undefined;
  /** How many characters it lacks, if it is too short. */
  missing?: number;
}

/** The estimate's cost grows fast with length, and more characters change nothing. */
const JUDGED_LENGTH = 64;

const estimator = new ZxcvbnFactory({ dictionary, graphs: adjacencyGraphs });

/** Advice only: the server decides what it accepts. */
export function strengthOf(password: string, shortest: number): Strength {
  if (password === '') return { score: 0 };
  const missing = shortest - [...password.normalize('NFC')].length;
  if (missing > 0) return { score: 1, verdict: 'tooShort', missing };
  const { score } = estimator.check(password.slice(0, JUDGED_LENGTH), ['muster']);
  return { score: Math.max(score, 1), verdict: VERDICTS[score] };
}
