import { BEGINNING } from './dates.ts';
import type { Effect } from './versions.ts';

/** What an apply file's entry is told by its request, and how it answers. */
export interface Applying {
  /** The entry's place in the request. */
  at: string;
  dryRun: boolean;
  /** Withdraw the changes that begin after the entry's date. */
  replaceLater: boolean;
  /** Tells the operator what the entry replaces, or what overrides it. */
  note(detail: string): void;
}

export const HOW_TO_REPLACE = 'To withdraw that change, add --replace-later.';

/** Notes an entry's effect, and gives the dates of the later versions to withdraw. */
export function noteEffect(
  { replaceLater, note }: Applying,
  noun: 'rules' | 'hours',
  { validFrom, replaces, later }: Effect,
): string[] {
  if (replaces.differs.length > 0) {
    const old =
      replaces.validFrom === BEGINNING ? `the first ${noun}` : `those of ${replaces.validFrom}`;
    note(`From ${validFrom}, these ${noun} replace ${old}, in ${replaces.differs.join(', ')}.`);
  }
  for (const { validFrom: date, differs } of later) {
    if (replaceLater) note(`The ${noun} from ${date} are withdrawn.`);
    else if (differs.length > 0) {
      const fields = differs.join(', ');
      note(
        `The ${noun} from ${date} stay, and then override these, in ${fields}. ${HOW_TO_REPLACE}`,
      );
    }
  }
  return replaceLater ? later.map((version) => version.validFrom) : [];
}
