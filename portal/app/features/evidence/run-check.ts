import type { Attendance, Document, Item } from '@muster/api-client';
import type { Failure } from '../../../src/api/refusal.ts';

type Totals = Pick<Item<Attendance, '/verification'>, 'facts' | 'seals' | 'findings' | 'progress'>;

export type Check = Totals & { state: 'running' | 'done' | 'failed'; problem?: string };

type Step = Document<Attendance, '/verification'> & Partial<Pick<Failure, 'detail'>>;

/** Asks for one step after another, and shows the sum so far after each. */
export async function runCheck(
  seal: string,
  signal: AbortSignal,
  show: (check: Check) => void,
): Promise<void> {
  let check: Check = { facts: 0, seals: 0, findings: [], progress: 0, state: 'running' };
  let problem = 'Muster did not answer. Reload this page and try again.';
  try {
    for (let after: string | null = ''; after !== null;) {
      show(check);
      const url = `/evidence/step?${new URLSearchParams({ after, seal })}`;
      const response = await fetch(url, { method: 'POST', redirect: 'manual', signal });
      const step = (await response.json()) as Step;
      if (!response.ok) throw new Error((problem = step.detail ?? problem));
      const { facts, seals, findings, progress } = step.data.attributes;
      check = {
        ...check,
        progress,
        facts: check.facts + facts,
        seals: check.seals + seals,
        findings: [...check.findings, ...findings].sort((a, b) =>
          (a.at ?? '').localeCompare(b.at ?? ''),
        ),
      };
      after = step.meta.nextCursor;
    }
    show({ ...check, state: 'done' });
  } catch {
    show({ ...check, state: 'failed', problem });
  }
}
