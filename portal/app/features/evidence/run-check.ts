import type { Attendance, Document, Identity, Item } from '@muster/api-client';
import type { Words } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Failure } from '../../../src/api/refusal.ts';

export type Service = 'attendance' | 'identity';

type Totals = Omit<Item<Attendance, '/verification'>, 'id' | 'lastSeal' | 'findings'>;
type Finding = { message: string; at: string | null; intervalId?: string | null };

export interface Check extends Totals {
  findings: Finding[];
  state: 'running' | 'done' | 'failed';
  problem?: Words;
}

type Step = (Document<Attendance, '/verification'> | Document<Identity, '/verification'>) &
  Partial<Pick<Failure, 'detail'>>;

function add(check: Check, step: Partial<Totals> & { findings: Finding[] }): Check {
  return {
    ...check,
    progress: step.progress ?? check.progress,
    facts: check.facts + (step.facts ?? 0),
    seals: check.seals + (step.seals ?? 0),
    rows: check.rows + (step.rows ?? 0),
    auditEntries: check.auditEntries + (step.auditEntries ?? 0),
    findings: [...check.findings, ...step.findings].sort((a, b) =>
      (a.at ?? '').localeCompare(b.at ?? ''),
    ),
  };
}

/** Asks for one step after another, and shows the sum so far after each. */
export async function runCheck(
  services: Service[],
  seal: string,
  signal: AbortSignal,
  show: (check: Check) => void,
): Promise<void> {
  const counts = { facts: 0, seals: 0, rows: 0, auditEntries: 0 };
  let check: Check = { ...counts, findings: [], progress: 0, state: 'running' };
  const problem = msg`Muster did not answer. Reload this page and try again.`;
  try {
    for (const of of services) {
      for (let after: string | null = ''; after !== null;) {
        show(check);
        const url = `/evidence/step?${new URLSearchParams({ of, after, seal })}`;
        const response = await fetch(url, { method: 'POST', redirect: 'manual', signal });
        const step = (await response.json()) as Step;
        if (!response.ok)
          return show({ ...check, state: 'failed', problem: step.detail ?? problem });
        check = add(check, step.data.attributes);
        after = step.meta.nextCursor;
      }
    }
    show({ ...check, state: 'done' });
  } catch {
    show({ ...check, state: 'failed', problem });
  }
}
