import type { Attendance, Query } from '@muster/api-client';
import { sentences } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { formatFor } from '../../format/hydration.ts';
import { formAction, listQuery, refusal } from '../../server/index.server.ts';
import { ticked, unlessSeen } from '../dates/confirm.server.ts';
import type { AssignmentEffect } from './first-days.tsx';

export function staffOn(request: Request, date: string): Query<Attendance, '/timesheets'> {
  return {
    ...listQuery(request, 'search', 'site', 'department'),
    'filter[from]': date,
    'filter[to]': date,
  };
}

/** A first schedule, which is as the form showed it, needs no second look. */
const needsALook = ({ replaces, later, cycles }: AssignmentEffect): boolean =>
  replaces.length > 0 || later.length > 0 || cycles.length > 1;

/** The action of the page that assigns, and of `Assignments`. */
export const handleAssignment = formAction(({ attendance }, args) => ({
  async assign(fields) {
    const { all, text, optional, checked } = fields;
    const matching = { ...staffOn(args.request, text('today')), 'page[size]': 500 };
    const everyone = checked('everyone')
      ? await attendance.all('/timesheets', { query: matching })
      : undefined;
    const personIds = everyone?.map(({ id }) => id) ?? all('person');
    if (personIds.length === 0) {
      throw refusal(400, 'nobody', msg`Tick at least one person in the list below.`);
    }
    const body = {
      personIds,
      scheduleId: optional('scheduleId') ?? null,
      validFrom: text('validFrom'),
      cycleStart: optional('cycleStart'),
    };
    const effect = await attendance.post('/schedule-assignments/preview', { body });
    const question = needsALook(effect) && unlessSeen(fields, effect);
    if (question) return question;

    const withdraw = ticked(fields, effect.later);
    const { changed } = await attendance.post('/schedule-assignments', {
      body: { ...body, withdraw },
    });
    const format = formatFor(args);
    const next = effect.later.find(({ validFrom }) => !withdraw.includes(validFrom));
    const outcome =
      changed > 0
        ? msg`${plural(changed, { one: 'The schedule changed for # person.', other: 'The schedule changed for # people.' })}`
        : msg`Nothing changed: they have this on that date already.`;
    return {
      message: sentences(
        outcome,
        next && msg`The change of ${{ date: format.date(next.validFrom) }} stays.`,
      ),
    };
  },
  async withdraw({ text }) {
    await attendance.delete('/timesheets/{id}/assignments/{validFrom}', {
      params: { id: text('personId'), validFrom: text('validFrom') },
    });
    return { message: msg`The assignment was withdrawn.` };
  },
}));
