import { z } from 'zod';
import { Failure } from '../failure.ts';
import { describeProblem, Refusal, type Operator } from '../operator/client.ts';
import { syncDirectory } from '../operator/directory.ts';
import type { Definitions } from './definitions.ts';

/** Each fault starts with its file, line and column. */
const inFileOrder = new Intl.Collator('en', { numeric: true }).compare;

export interface Counts {
  created: number;
  updated: number;
  unchanged: number;
}

/** Both services check their part before either changes anything. */
export async function applyDefinitions(
  operator: Operator,
  { sites, people, apis, apps, schedules, policy, placeOf }: Definitions,
  dryRun: boolean,
): Promise<Counts> {
  async function send(dryRun: boolean): Promise<Counts> {
    const parts = [
      { service: operator.attendance, body: { sites } },
      { service: operator.idp, body: { people, apis, apps, policy } },
      {
        service: operator.attendance,
        body: { schedules, ...(dryRun && schedules.length > 0 && { expected: numbersOf(people) }) },
      },
    ].filter(({ body }) =>
      Object.values(body).some((part) =>
        Array.isArray(part) ? part.length > 0 : part !== undefined,
      ),
    );

    const total = { created: 0, updated: 0, unchanged: 0 };
    const faults: string[] = [];
    for (const { service, body } of parts) {
      try {
        const counts = await service.post<Counts>('/operator/apply', { ...body, dryRun });
        for (const kind of ['created', 'updated', 'unchanged'] as const)
          total[kind] += counts[kind];
        if (!dryRun && body.people?.length) await syncDirectory(operator);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        for (const problem of error.problems) {
          faults.push(`${placeOf(pathOf(problem.source?.pointer))}: ${describeProblem(problem)}`);
        }
        if (!dryRun) break;
      }
    }
    if (faults.length > 0) throw new Failure(faults.sort(inFileOrder).join('\n'));
    return total;
  }

  const planned = await send(true);
  return dryRun ? planned : send(false);
}

const numbered = z.object({ employeeNumber: z.string() });

/** In a dry run, the people of this file may not exist yet for a schedule to name. */
const numbersOf = (people: unknown[]): string[] =>
  people.flatMap((person) => numbered.safeParse(person).data?.employeeNumber ?? []);

/** RFC 6901. */
function pathOf(pointer = ''): string[] {
  const tokens = pointer.split('/').slice(1);
  return tokens.map((token) => token.replaceAll('~1', '/').replaceAll('~0', '~'));
}
