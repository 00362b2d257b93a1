import { sentences, type Message, type Words } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { MINUTE } from '@muster/service-kit/time';
import { isOnBreak, type Interval } from '../facts/interval.ts';
import { describeSpan } from '../punches/overlap.ts';
import { localTime } from '../punches/given-time.ts';
import type { Calendar } from './calendar.ts';
import type { Findings } from './findings.ts';
import { dateOf } from './hours.ts';
import { hasEnd, type Shift } from './pair.ts';
import type { NumberedPerson } from './read/numbers.ts';
import { isNightWork, momentOf, plannedAround } from './taps/tap.ts';

/** Twelve-hour shifts with a handover stay below it. */
const LONG_MINUTES = 13 * 60;

interface Review {
  person: NumberedPerson;
  calendar: Calendar;
  recorded: Interval[];
  now: Date;
  findings: Findings;
}

const endOf = ({ punches }: Shift): number => punches.at(-1)?.at ?? 0;

function endsOnBreak({ punches, continues }: Shift): boolean {
  const last = punches.at(-2);
  return last ? last.kind === 'break_start' : Boolean(continues && isOnBreak(continues));
}

/** Warns of the shifts that go in, but that someone should look at first. */
export function warnOfUnusual(shifts: Shift[], review: Review): void {
  const { person, calendar, recorded, now, findings } = review;
  const isNight = (start: number, end: number): boolean =>
    isNightWork(momentOf(calendar.siteAt(start), start), end / MINUTE);
  const nights = [
    ...recorded.flatMap(({ inAt, outAt }) => (outAt ? isNight(Number(inAt), Number(outAt)) : [])),
    ...shifts.filter(hasEnd).map((shift) => isNight(shift.startsAt, endOf(shift))),
  ];
  const rarelyWorksNights = nights.filter(Boolean).length * 4 <= nights.length;

  for (const shift of shifts) {
    const { site, startsAt, punches } = shift;
    const date = dateOf(shift);
    const { timeZone } = site.rulesOn(date);
    const outAt = hasEnd(shift) ? new Date(endOf(shift)) : null;
    const warn = (
      kind: Parameters<Findings['warn']>[0],
      describe: (when: Words) => Message,
    ): void =>
      findings.warn(kind, punches[0]?.row ?? 0, person, () => {
        const inAt = new Date(startsAt);
        const when = outAt
          ? describeSpan({ inAt, outAt, timeZone })
          : localTime(inAt, timeZone).replace('T', ' ');
        return describe(when);
      });

    if (!calendar.isEmployed(date))
      warn('not-employed', (when) => msg`${when} is on a day when they were not employed.`);
    if (!outAt) {
      if (shift.abandonAt < Number(now)) {
        warn('no-check-out', (when) =>
          punches[0]?.looksLikeEnd
            ? msg`${when} looks like a check-out with no check-in. It earns no hours until it is corrected.`
            : msg`${when} has no check-out. It earns no hours until it is corrected.`,
        );
      }
      continue;
    }
    if (endsOnBreak(shift)) {
      warn(
        'no-break-end',
        (when) => msg`${when} has a break with no end, which is unpaid up to the check-out.`,
      );
    }
    if (punches.some(({ isDoubtful }) => isDoubtful)) {
      const advice = !calendar.planOn(date) && msg`A schedule may settle that.`;
      warn('unclear-pairing', (when) =>
        sentences(msg`${when} could also pair with the taps before and after it.`, advice),
      );
    }
    const minutes = Math.round((Number(outAt) - startsAt) / MINUTE);
    const atNight = isNight(startsAt, Number(outAt));
    if (minutes <= LONG_MINUTES && !atNight) continue;

    const planned = plannedAround(calendar, startsAt);
    if (minutes > Math.max(LONG_MINUTES, ...planned.map(({ start, end }) => end - start + 60))) {
      warn(
        'long-shift',
        (when) =>
          msg`${when} lasts ${{ hours: Math.floor(minutes / 60) }} h ${{ minutes: minutes % 60 }} min.`,
      );
    }
    const plansNights = planned.some(({ start, end }) => isNight(start * MINUTE, end * MINUTE));
    if (atNight && (planned.length > 0 ? !plansNights : rarelyWorksNights)) {
      warn('night-shift', (when) =>
        planned.length > 0
          ? msg`${when} is at night, though they are scheduled by day.`
          : msg`${when} is at night, though they usually work by day.`,
      );
    }
  }
}
