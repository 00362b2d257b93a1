import { msg } from '@muster/i18n/macro';
import { z } from 'zod';
import { sqlState } from '../database/errors.ts';
import { inSnapshot, type Sql, type Transactions } from '../database/index.ts';
import { ApiError } from '../http/errors.ts';

export const findingShape = {
  problem: z
    .enum(['changed', 'removed', 'inserted', 'changed or inserted'])
    .describe('The last two cannot be told apart where nothing later vouches for the record.'),
  key: z.string().describe("The record's number or id."),
  at: z.iso.datetime().nullable().describe('About when the record was made.'),
  message: z.string(),
};

export type Problem = z.output<typeof findingShape.problem>;

/** A tampered row can hold an instant, such as `infinity`, that no Date can. */
export function instantOf(value: Date | null | undefined): string | null {
  return new Date(Number(value ?? NaN)).toJSON();
}

export interface Batch<Finding> {
  /** How many records were looked at. */
  checked: number;
  findings: Finding[];
  /** Where the next batch begins. Null after the final one. */
  last: string | null;
}

/** One part of a verification, which goes through its records a batch at a time. */
export interface Stage<Finding, Tx = Sql> {
  /** Stands in cursors, before a colon. */
  name: string;
  /** The total that `checked` adds to. */
  counts?: string;
  /** What may follow the colon, unless that goes to raw SQL, which checks it. */
  cursor?: RegExp;
  check(tx: Tx, after: string | null): Promise<Batch<Finding>>;
}

export interface Step<Finding> {
  counts: Record<string, number>;
  findings: Finding[];
  nextCursor: string | null;
}

export const stepCursor = z
  .string()
  .optional()
  .describe('`meta.nextCursor` of the last step. The check is complete when that is null.');

/** The class of SQL states for a value that does not fit its type. */
const BAD_VALUE = '22';

const badCursor = (): ApiError =>
  new ApiError(400, 'invalid_request', msg`Use ${{ field: '`meta.nextCursor`' }}.`, {
    source: { parameter: 'page[after]' },
  });

/**
 * Goes on from a cursor until a stage has more than one batch. Each batch is read as of one moment,
 * and nothing is kept between steps, so memory stays flat.
 */
export async function runStep<Finding, Tx extends Sql>(
  db: Transactions<Tx>,
  stages: Stage<Finding, Tx>[],
  cursor: string | undefined,
): Promise<Step<Finding>> {
  const [, name, given = null] = /^([^:]*):(.+)$/.exec(cursor ?? '') ?? [];
  const fits = (stage: Stage<Finding, Tx>): boolean =>
    stage.name === name && (stage.cursor?.test(given ?? '') ?? true);
  const first = cursor ? stages.findIndex(fits) : 0;
  if (first < 0) throw badCursor();
  const step: Step<Finding> = { counts: {}, findings: [], nextCursor: null };
  for (const [index, stage] of stages.slice(first).entries()) {
    const after = index === 0 ? given : null;
    const { checked, findings, last } = await inSnapshot(db, (tx) => stage.check(tx, after)).catch(
      (error: unknown) => {
        throw after && sqlState(error)?.startsWith(BAD_VALUE) ? badCursor() : error;
      },
    );
    if (stage.counts) step.counts[stage.counts] = (step.counts[stage.counts] ?? 0) + checked;
    step.findings.push(...findings);
    if (last !== null) return { ...step, nextCursor: `${stage.name}:${last}` };
  }
  return step;
}
