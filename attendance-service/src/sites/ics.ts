import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import { cleanText, decodeText, FileError, quote } from '@muster/tables/read';
import ICAL from 'ical.js';
import { z } from 'zod';
import { UNNAMED_HOLIDAY } from '../stored-words.ts';
import { MAX_HOLIDAYS } from './definition.ts';
import { datesOf, type Exception, exceptionOf, Skip } from './ics-dates.ts';

export const MAX_ICS_BYTES = 2_000_000;
const MOST_REPEATING = 200;
/** Of all events together, which may fall on the same dates. */
const MOST_DAYS = 5 * MAX_HOLIDAYS;
/** The parser's time grows with the square of a line's parameters. */
const MOST_PARAMETERS = 10_000;

export const calendarDaySchema = z.object({
  date: z.string(),
  name: z.string(),
  observance: z.boolean().optional().describe('The calendar says that it is no day off'),
  note: z.string().optional().describe('What the calendar says of the regions that keep it'),
});
type CalendarDay = z.output<typeof calendarDaySchema>;

export interface Calendar {
  holidays: CalendarDay[];
  /** Events that are no holidays, each with the reason. */
  skipped: Message[];
}

const unreadable = (detail: Message): ApiError => new ApiError(400, 'file_unreadable', detail);

/** Repairs common faults in ICS files that the parser would reject. */
function tidy(text: string): string {
  const start = text.search(/BEGIN:VCALENDAR/i);
  if (start < 0) throw unreadable(msg`This is not an ICS calendar: it has no BEGIN:VCALENDAR.`);
  return text
    .slice(start)
    .split(/\r\n|\r|\n/)
    .filter((line) => !/^[\s\p{Cc}]*$/u.test(line))
    .map((line) =>
      /^(BEGIN|END|DTSTART|DTEND|DURATION|RRULE|EXDATE|RDATE|RECURRENCE-ID|STATUS|UID)\b/i.test(
        line,
      )
        ? line.trimEnd()
        : line,
    )
    .join('\r\n')
    .replace(/^(DTSTART|DTEND|EXDATE|RDATE|RECURRENCE-ID)(?=:\d{8}(?!T))/gim, '$1;VALUE=DATE');
}

function textOf(bytes: Buffer): string {
  try {
    return decodeText(bytes).text;
  } catch (error) {
    if (error instanceof FileError)
      throw unreadable(msg`Save the calendar as an ICS file in UTF-8.`);
    throw error;
  }
}

/** The text of each event. They are parsed one by one, so that a fault spoils only its own. */
function eventsIn(calendar: string): string[] {
  const count = (line: RegExp): number => calendar.match(line)?.length ?? 0;
  if (count(/^END:VCALENDAR/gim) < count(/BEGIN:VCALENDAR$/gim)) {
    throw unreadable(msg`The calendar is damaged: it breaks off before its END:VCALENDAR.`);
  }
  const [, ...events] = calendar.split(/^(?=BEGIN:VEVENT$)/im);
  const ends = count(/^END:VEVENT$/gim);
  if (ends > events.length)
    throw unreadable(msg`The calendar is damaged: a BEGIN:VEVENT is missing.`);
  return events.map((text) => text.split(/(?<=^END:VEVENT$)/im, 1).join());
}

interface Event {
  component: ICAL.Component;
  uid: string;
  exception: Exception | undefined;
}

const plain = (text: string): string => cleanText(text.replace(/\p{Cc}+/gu, ' ')).slice(0, 200);

const valueOf = (component: ICAL.Component, name: string): string =>
  String(component.getFirstProperty(name)?.jCal[3] ?? '');

/** Gives the reason where the event cannot be read. */
function parseEvent(text: string): Event | { damage: Message } {
  try {
    if (text.split(';', MOST_PARAMETERS + 1).length > MOST_PARAMETERS) {
      throw new Error('over 10,000 parameters');
    }
    const component = ICAL.Component.fromString(text);
    return { component, uid: valueOf(component, 'uid'), exception: exceptionOf(component) };
  } catch (error) {
    const name = plain(/^SUMMARY[^:\r]*:(.*)/im.exec(text)?.[1] ?? '') || UNNAMED_HOLIDAY;
    // The library names the wrong limit for a number that is too large.
    const fault = (error as Error).message.replace(/ must be < .*/, '');
    return { damage: msg`${{ event: quote(name) }}: it is damaged: ${{ fault: quote(fault) }}.` };
  }
}

/** Google's feeds say in the description, and in their own language, what kind of day it is. */
function kindOf(component: ICAL.Component): Pick<CalendarDay, 'observance' | 'note'> {
  const [first = '', second = ''] = valueOf(component, 'description').split('\n', 2).map(plain);
  const isObservance =
    /^Observance\b|^(Gedenktag|Celebración|Perayaan)($| (in|en|di) )/i.test(first) ||
    /Google.*>/.test(second);
  const isRegional = /^(Public holiday|Observance|Feiertag|Gedenktag|Celebración) [ie]n /.test(
    first,
  );
  return { ...(isObservance && { observance: true }), ...(isRegional && { note: first }) };
}

/** The whole-day events of a calendar. Yearly ones are listed for `year` and the two after it. */
export function readCalendar(bytes: Buffer, year: number): Calendar {
  const texts = eventsIn(tidy(textOf(bytes)));
  const tooMany = unreadable(
    msg`A calendar may hold ${{ most: MAX_HOLIDAYS }} holidays, ${{ yearly: MOST_REPEATING }} of them yearly. Export fewer.`,
  );
  if (texts.length > MAX_HOLIDAYS) throw tooMany;
  const parsed = texts.map(parseEvent);
  const events = parsed.filter((event) => 'component' in event);
  const skipped = parsed.flatMap((event) => ('damage' in event ? [event.damage] : []));
  const rules = events.flatMap(({ component }) => component.getAllProperties('rrule'));
  if (rules.length > MOST_REPEATING) throw tooMany;

  const years = { from: `${year}-01-01`, to: `${year + 2}-12-31` };
  const days = new Map<string, CalendarDay>();
  let listed = 0;
  for (const { component, uid, exception } of events) {
    const series = uid ? events.filter((other) => other.uid === uid) : [];
    const exceptions = (exception ? [] : series.flatMap((other) => other.exception ?? [])).sort(
      (a, b) => (a.date < b.date ? -1 : 1),
    );
    const main = exception && series.find((other) => !other.exception)?.component;
    const name = plain(valueOf(component, 'summary') || (main ? valueOf(main, 'summary') : ''));
    const day = { name: name || UNNAMED_HOLIDAY, ...kindOf(component) };
    try {
      for (const date of datesOf(component, years, exceptions)) {
        listed += 1;
        const other = days.get(date);
        if (!other || (other.observance && !day.observance)) days.set(date, { date, ...day });
      }
    } catch (error) {
      const reason = error instanceof Skip ? error.reason : msg`its dates are unreadable`;
      const event = quote(day.name);
      skipped.push(
        exception
          ? msg`${event} on ${{ day: exception.date }}: ${reason}.`
          : msg`${event}: ${reason}.`,
      );
    }
    if (days.size > MAX_HOLIDAYS || listed > MOST_DAYS) throw tooMany;
  }
  return { holidays: [...days.values()].sort((a, b) => (a.date < b.date ? -1 : 1)), skipped };
}
