import { sentences, type Message, type Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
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
  note(detail: Message): void;
  say: Say;
}

export const HOW_TO_REPLACE = msg`To withdraw that change, add ${{ option: '--replace-later' }}.`;

interface Notes {
  replacesFirst(day: string, fields: string): Message;
  replaces(day: string, earlier: string, fields: string): Message;
  withdrawn(day: string): Message;
  overridden(day: string, fields: string): Message;
}

const NOTES: Record<'rules' | 'hours', Notes> = {
  rules: {
    replacesFirst: (day, fields) =>
      msg`From ${day}, these rules replace the first rules, in ${fields}.`,
    replaces: (day, earlier, fields) =>
      msg`From ${day}, these rules replace those of ${earlier}, in ${fields}.`,
    withdrawn: (day) => msg`The rules from ${day} are withdrawn.`,
    overridden: (day, fields) =>
      msg`The rules from ${day} stay, and then override these, in ${fields}.`,
  },
  hours: {
    replacesFirst: (day, fields) =>
      msg`From ${day}, these hours replace the first hours, in ${fields}.`,
    replaces: (day, earlier, fields) =>
      msg`From ${day}, these hours replace those of ${earlier}, in ${fields}.`,
    withdrawn: (day) => msg`The hours from ${day} are withdrawn.`,
    overridden: (day, fields) =>
      msg`The hours from ${day} stay, and then override these, in ${fields}.`,
  },
};

/** Notes an entry's effect, and gives the dates of the later versions to withdraw. */
export function noteEffect(
  { replaceLater, note }: Applying,
  kind: keyof typeof NOTES,
  { validFrom, replaces, later }: Effect,
): string[] {
  const notes = NOTES[kind];
  if (replaces.differs.length > 0) {
    const fields = replaces.differs.join(', ');
    note(
      replaces.validFrom === BEGINNING
        ? notes.replacesFirst(validFrom, fields)
        : notes.replaces(validFrom, replaces.validFrom, fields),
    );
  }
  for (const { validFrom: date, differs } of later) {
    if (replaceLater) note(notes.withdrawn(date));
    else if (differs.length > 0) {
      note(sentences(notes.overridden(date, differs.join(', ')), HOW_TO_REPLACE));
    }
  }
  return replaceLater ? later.map((version) => version.validFrom) : [];
}
