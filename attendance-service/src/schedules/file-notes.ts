// What `muster apply` says about the people of a schedule.
import type { Applying } from '../sites/applying.ts';
import type { SetUp } from '../sites/change.ts';
import type { Pattern } from './pattern.ts';
import { type Cycles, type Group, groupPeople } from './preview.ts';

export interface PersonNote {
  personId: string;
  text: string;
}

const namesOf = ({ people, names }: Group): string =>
  names.join(', ') + (people > names.length ? ` and ${people - names.length} more` : '');

/** People of whom the same is said share a note. */
export async function notePeople(
  setUp: SetUp,
  { note }: Applying,
  notes: PersonNote[],
): Promise<void> {
  for (const { first, who } of await groupPeople(setUp, notes, ({ text }) => text)) {
    note(`${namesOf(who)}: ${first.text}`);
  }
}

function describeDay(hours: Pattern['days'][number]): string {
  if (!hours) return 'off';
  return 'start' in hours ? `${hours.start}-${hours.end}` : `${hours.targetMinutes} min`;
}

/** A rotation's first days are a preview, and so only for a dry run. */
export function noteCycles({ note, dryRun }: Applying, cycles: Cycles): void {
  if (!dryRun) return;
  for (const { days, ...who } of cycles) {
    const hours = days.map((day) => describeDay(day.hours)).join(', ');
    note(`${namesOf(who)}: ${days[0]?.date} is day ${days[0]?.dayOfCycle}. From then: ${hours}.`);
  }
}
