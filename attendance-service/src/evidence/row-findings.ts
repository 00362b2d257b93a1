import { sentences, verbatim, type Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { instantOf } from '@muster/service-kit/chained-log';
import { z } from 'zod';
import type { Tx } from '../runtime.ts';
import type { RowFault } from './check-rows.ts';
import { labelOf, type Finding } from './finding.ts';

/** Of one batch. An emptied table would otherwise give a finding for each of its rows. */
const MOST_NAMED = 100;

async function readOwnerNames(tx: Tx, faults: RowFault[]): Promise<Map<unknown, Message>> {
  const ids = faults.flatMap(({ key }) => z.guid().safeParse(key?.[0]).data ?? []);
  const where = { id: { in: ids } };
  const select = { id: true, name: true, employeeNumber: true } as const;
  const people = await tx.prisma.person.findMany({ where, select });
  const schedules = await tx.prisma.schedule.findMany({ where });
  return new Map([
    ...people.map((person) => [person.id, labelOf(person)] as const),
    ...schedules.map(({ id, name }) => [id, verbatim(name)] as const),
  ]);
}

function nameRow({ table, key }: RowFault, names: Map<unknown, Message>): Message {
  if (!Array.isArray(key)) return msg`A row of ${{ table: table.name }}, or its history,`;
  const [first, ...rest] = key;
  return table.label(names.get(first) ?? verbatim(String(first)), rest.join(' '));
}

/** `row` is a label of any gender, so a translation lets no word agree with it. */
function describeFault(row: Message, { problem, at, isOverwritten }: RowFault): Message {
  if (!isOverwritten) {
    return {
      changed: msg`${row} was changed.`,
      removed: msg`${row} was removed.`,
      inserted: msg`${row} was inserted.`,
    }[problem];
  }
  const time = String(instantOf(at));
  return {
    changed: msg`${row} was changed before ${time}, when Muster wrote it again.`,
    removed: msg`${row} was removed before ${time}, when Muster wrote it again.`,
    inserted: msg`${row} was inserted before ${time}, when Muster wrote it again.`,
  }[problem];
}

export async function describeFaults(tx: Tx, all: RowFault[]): Promise<Finding[]> {
  if (all.length === 0) return [];
  const faults = all.slice(0, MOST_NAMED);
  const names = await readOwnerNames(tx, faults);
  return faults.map((fault, index) => {
    const { table, key, problem } = fault;
    const count = index === MOST_NAMED - 1 ? all.length - MOST_NAMED : 0;
    const rest =
      count > 0 &&
      msg`${plural(count, { one: `${count} more rows near it are not intact.`, other: `${count} more rows near it are not intact.` })}`;
    return {
      problem,
      record: 'row',
      key: [table.name, key ?? []].flat().join('/'),
      personId: table.owner === 'person' && key ? String(key[0]) : null,
      intervalId: null,
      at: instantOf(fault.at),
      message: sentences(describeFault(nameRow(fault, names), fault), rest),
    };
  });
}
