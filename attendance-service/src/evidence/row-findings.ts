import { instantOf } from '@muster/service-kit/chained-log';
import { z } from 'zod';
import type { Tx } from '../runtime.ts';
import type { RowFault } from './check-rows.ts';
import { labelOf, type Finding } from './finding.ts';

/** Of one batch. An emptied table would otherwise give a finding for each of its rows. */
const MOST_NAMED = 100;

async function readOwnerNames(tx: Tx, faults: RowFault[]): Promise<Map<unknown, string>> {
  const ids = faults.flatMap(({ key }) => z.guid().safeParse(key?.[0]).data ?? []);
  const where = { id: { in: ids } };
  const select = { id: true, name: true, employeeNumber: true } as const;
  const people = await tx.prisma.person.findMany({ where, select });
  const schedules = await tx.prisma.schedule.findMany({ where });
  return new Map([
    ...people.map((person) => [person.id, labelOf(person)] as const),
    ...schedules.map(({ id, name }) => [id, name] as const),
  ]);
}

function nameRow({ table, key }: RowFault, names: Map<unknown, string>): string {
  if (!Array.isArray(key)) return `A row of ${table.name}, or its history,`;
  const [first, ...rest] = key;
  const owner = names.get(first) ?? String(first);
  if (rest.length > 0) return `The ${table.noun} ${rest.join(' ')} of ${owner}`;
  return `The ${table.noun} ${table.owner === 'person' ? 'of ' : ''}${owner}`;
}

export async function describeFaults(tx: Tx, all: RowFault[]): Promise<Finding[]> {
  if (all.length === 0) return [];
  const faults = all.slice(0, MOST_NAMED);
  const names = await readOwnerNames(tx, faults);
  return faults.map((fault, index) => {
    const { table, key, problem, isOverwritten } = fault;
    const at = instantOf(fault.at);
    const when = isOverwritten ? ` before ${at}, when Muster wrote it again` : '';
    const more = index === MOST_NAMED - 1 && all.length > MOST_NAMED;
    const rest = more ? ` ${all.length - MOST_NAMED} more rows near it are not intact.` : '';
    return {
      problem,
      record: 'row',
      key: [table.name, key ?? []].flat().join('/'),
      personId: table.owner === 'person' && key ? String(key[0]) : null,
      intervalId: null,
      at,
      message: `${nameRow(fault, names)} was ${problem}${when}.${rest}`,
    };
  });
}
