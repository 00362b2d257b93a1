import { ApiError } from '@muster/service-kit/http';
import { cleanText, decodeText, FileError, quote } from '@muster/tables/read';
import ICAL from 'ical.js';
import { addDays, dateSchema, datesIn, dayNumber } from './dates.ts';
import { MAX_HOLIDAYS } from './definition.ts';

export const MAX_ICS_BYTES = 2_000_000;
const LONGEST_HOLIDAY_DAYS = 31;
const MOST_REPEATING = 200;

export interface Calendar {
  holidays: { date: string; name: string }[];
  /** Events that are no holidays, each with the reason. */
  skipped: string[];
}

class Skip extends Error {}

const unreadable = (detail: string): ApiError => new ApiError(400, 'file_unreadable', detail);

/** Repairs common faults in ICS files that the parser would reject. */
function tidy(text: string): string {
  const start = text.search(/BEGIN:VCALENDAR/i);
  if (start < 0) throw unreadable('This is not an ICS calendar: it has no BEGIN:VCALENDAR.');
  return text
    .slice(start)
    .split(/\r\n|\r|\n/)
    .filter((line) => !/^[\s\p{Cc}]*$/u.test(line))
    .map((line) =>
      /^(BEGIN|END|DTSTART|DTEND|DURATION|RRULE|EXDATE|RDATE|STATUS)\b/i.test(line)
        ? line.trimEnd()
        : line,
    )
    .join('\r\n')
    .replace(/^(DTSTART|DTEND|EXDATE|RDATE)(?=:\d{8}(?!T))/gim, '$1;VALUE=DATE');
}

function eventsIn(bytes: Buffer): ICAL.Component[] {
  try {
    const parsed = ICAL.parse(tidy(decodeText(bytes).text)) as unknown[];
    const calendars = (typeof parsed[0] === 'string' ? [parsed] : parsed) as unknown[][];
    return calendars.flatMap((each) => new ICAL.Component(each).getAllSubcomponents('vevent'));
  } catch (error) {
    if (error instanceof ApiError) throw error;
    if (error instanceof FileError) throw unreadable('Save the calendar as an ICS file in UTF-8.');
    throw unreadable(`The calendar is damaged: ${quote((error as Error).message)}.`);
  }
}

const dateOf = (time: ICAL.Time): string => time.toString().slice(0, 10);
const atMidnight = (time: ICAL.Time): boolean => time.isDate || time.hour + time.minute === 0;

/** The end is exclusive (RFC 5545, 3.6.1), but some calendars omit it or repeat the start. */
function lengthInDays({ startDate, endDate }: ICAL.Event): number {
  const untilNight = endDate.hour === 23 && endDate.minute === 59;
  if (!atMidnight(startDate) || !(atMidnight(endDate) || untilNight)) {
    throw new Skip('it does not last a whole day');
  }
  const days = dayNumber(dateOf(endDate)) - dayNumber(dateOf(startDate)) + Number(untilNight);
  if (days > LONGEST_HOLIDAY_DAYS) throw new Skip(`it lasts over ${LONGEST_HOLIDAY_DAYS} days`);
  return Math.max(1, days);
}

function startsOf(event: ICAL.Event, year: number): string[] {
  const written = String(event.component.getFirstProperty('dtstart')?.jCal[3]).slice(0, 10);
  if (!event.isRecurring()) {
    // The library would turn 30 February into 2 March.
    if (!dateSchema.safeParse(written).success) throw new Skip('its date does not exist');
    return [written];
  }
  const rules = event.component.getAllProperties('rrule');
  if (
    rules.some((rule) => !/^FREQ=YEARLY(?!.*BY(HOUR|MIN|SEC))/.test(String(rule.getFirstValue())))
  ) {
    throw new Skip('it repeats more often than yearly');
  }
  const starts = rules.length === 0 ? [written] : [];
  const iterator = event.iterator();
  for (let seen = 0; seen < 500; seen++) {
    const next = iterator.next() as ICAL.Time | undefined;
    if (!next || next.year > year + 2) break;
    if (next.year >= year) starts.push(dateOf(next));
  }
  return starts;
}

function datesOf(event: ICAL.Event, year: number): string[] {
  if (!event.component.hasProperty('dtstart')) throw new Skip('it has no date');
  if (/cancelled/i.test(String(event.component.getFirstPropertyValue('status')))) {
    throw new Skip('it is cancelled');
  }
  const starts = startsOf(event, year);
  const days = lengthInDays(event);
  return starts.flatMap((from) => datesIn({ from, to: addDays(from, days - 1) }));
}

/** The whole-day events of a calendar. Yearly ones are listed for `year` and the two after it. */
export function readCalendar(bytes: Buffer, year: number): Calendar {
  const events = eventsIn(bytes);
  const repeating = events.filter((event) => event.hasProperty('rrule')).length;
  const tooMany = unreadable(
    `A calendar may hold ${MAX_HOLIDAYS} holidays, ${MOST_REPEATING} of them yearly. Export fewer.`,
  );
  if (events.length > MAX_HOLIDAYS || repeating > MOST_REPEATING) throw tooMany;

  const names = new Map<string, string>();
  const skipped: string[] = [];
  for (const component of events) {
    const summary = String(component.getFirstPropertyValue('summary') ?? '');
    const name = cleanText(summary.replace(/\p{Cc}+/gu, ' ')).slice(0, 200) || 'Holiday';
    try {
      const event = new ICAL.Event(component, { exceptions: [] });
      for (const date of datesOf(event, year)) if (!names.has(date)) names.set(date, name);
    } catch (error) {
      skipped.push(
        `${quote(name)}: ${error instanceof Skip ? error.message : 'its dates are unreadable'}.`,
      );
    }
    if (names.size > MAX_HOLIDAYS) throw tooMany;
  }
  const holidays = [...names].map(([date, name]) => ({ date, name }));
  return { holidays: holidays.sort((a, b) => (a.date < b.date ? -1 : 1)), skipped };
}
