import type { Say } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { z } from 'zod';

const MESSAGES = {
  locked: msg`It stays, because its month is locked. Ask for a correction.`,
  corrected: msg`It stays as it was corrected since.`,
  punched: msg`It stays, because a punch was made in it since. Ask for a correction.`,
  'later-import': msg`A later import completed it, and that punch goes too. Import the later file again after the right one.`,
  'request-waiting': msg`A correction of it was waiting, which no longer fits. Refuse that in the queue.`,
};
type Reason = keyof typeof MESSAGES;

/** A shift that a withdrawal leaves for someone to look at. */
export type ShiftNote = { intervalId: string; date: string; reason: Reason };

export const MOST_NOTES = 1000;

export const stays = ({ reason }: ShiftNote): boolean =>
  ['locked', 'corrected', 'punched'].includes(reason);

export const notesSchema = z
  .array(
    z.object({
      intervalId: z.string(),
      date: z.string(),
      reason: z.enum(Object.keys(MESSAGES) as Reason[]),
      message: z.string(),
      name: z.string(),
      employeeNumber: z.string().nullable(),
    }),
  )
  .describe('At most 1,000 of the shifts that stay, or that need another step');

export const showNote = (
  note: ShiftNote,
  { name, employeeNumber }: { name: string; employeeNumber: string | null },
  say: Say,
): z.output<typeof notesSchema>[number] => ({
  ...note,
  message: say(MESSAGES[note.reason]),
  name,
  employeeNumber,
});
