// What `muster apply` says about the people of a schedule.
import { sentences, verbatim, type Message } from '@muster/i18n';
import { english } from '@muster/i18n/english';
import { msg, plural } from '@muster/i18n/macro';
import { quote } from '@muster/tables/read';
import { HOW_TO_REPLACE, type Applying } from '../sites/applying.ts';
import type { SetUp } from '../sites/change.ts';
import type { Pattern } from './pattern.ts';
import { type Cycles, type Group, groupPeople } from './preview.ts';

/** What is said of the people who have these names. */
export type Remark = (names: Message) => Message;

export interface PersonNote {
  personId: string;
  remark: Remark;
}

/** An assignment, by its date and the name of its schedule. */
interface Planned {
  validFrom: string;
  name: string | null;
}

export function replacesRemark(day: string, name: string): Remark {
  return (names) => msg`${names}: from ${day}, this replaces ${{ schedule: quote(name) }}.`;
}

export function withdrawnRemark({ validFrom: day, name }: Planned): Remark {
  return (names) =>
    name === null
      ? msg`${names}: the change to no schedule on ${day} is withdrawn.`
      : msg`${names}: the change to ${{ schedule: quote(name) }} on ${day} is withdrawn.`;
}

export function staysRemark({ validFrom: day, name }: Planned): Remark {
  return (names) =>
    sentences(
      name === null
        ? msg`${names}: the change to no schedule on ${day} stays, and then overrides this.`
        : msg`${names}: the change to ${{ schedule: quote(name) }} on ${day} stays, and then overrides this.`,
      HOW_TO_REPLACE,
    );
}

function namesOf(group: Group): Message {
  const names = group.names.join(', ');
  const count = group.people - group.names.length;
  if (count === 0) return verbatim(names);
  return msg`${names} and ${plural(count, { one: `${count} more`, other: `${count} more` })}`;
}

/** People of whom the same is said share a note. */
export async function notePeople(
  setUp: SetUp,
  { note }: Applying,
  notes: PersonNote[],
): Promise<void> {
  const groups = await groupPeople(setUp, notes, ({ remark }) => english(remark(verbatim(''))));
  for (const { first, who } of groups) note(first.remark(namesOf(who)));
}

function describeDay(hours: Pattern['days'][number]): Message {
  if (!hours) return msg({ message: 'off', context: 'day of a schedule' });
  if ('start' in hours) return verbatim(`${hours.start}-${hours.end}`);
  return msg`${{ minutes: hours.targetMinutes }} min`;
}

/** A rotation's first days are a preview, and so only for a dry run. */
export function noteCycles({ note, dryRun, say }: Applying, cycles: Cycles): void {
  if (!dryRun) return;
  for (const { days, ...who } of cycles) {
    const { date: day = '', dayOfCycle = 1 } = days[0] ?? {};
    const hours = days.map((each) => say(describeDay(each.hours))).join(', ');
    note(msg`${{ names: namesOf(who) }}: ${day} is day ${dayOfCycle}. From then: ${hours}.`);
  }
}
