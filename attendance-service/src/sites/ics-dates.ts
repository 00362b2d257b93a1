// The days of one calendar event. Dates are taken as written, in whatever zone.
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { DAY } from '@muster/service-kit/time';
import ICAL from 'ical.js';
import { RRuleTemporal } from 'rrule-temporal';
import { z } from 'zod';
import { addDays, type DateRange, dateSchema, datesIn, dayNumber } from './dates.ts';

const LONGEST_HOLIDAY_DAYS = 31;
/** Of all occurrences of one event. */
const MOST_DAYS = 366;

// These bound the work on a rule, even on one that never matches.
const MOST_RULE_VALUES = 20;
const RULE_LIMITS = { maxIterations: 100, maxCandidateEvaluations: 500 };

/** Why an event is no holiday, as a clause that follows its name and a colon. */
export class Skip extends Error {
  constructor(readonly reason: Message) {
    super();
  }
}

/** The library's own times would turn 30 February into 2 March. */
const writtenValues = (event: ICAL.Component, name: string): string[] =>
  event.getAllProperties(name).flatMap(({ jCal }) => jCal.slice(3).map(String));

const isoDate = z.iso.date();

function existing(written: string): string {
  const date = written.slice(0, 10);
  if (!isoDate.safeParse(date).success) throw new Skip(msg`its date does not exist`);
  return date;
}

/** A rule or an exception may give a day by its first instant in UTC, which can be the day before. */
function dayMeantBy(written: string): string {
  const date = written.slice(0, 10);
  return /T(1[3-9]|2\d):(00|30):00Z$/.test(written) ? addDays(date, 1) : date;
}

const dateOf = (time: ICAL.Time): string => time.toString().slice(0, 10);
const atMidnight = (time: ICAL.Time): boolean => time.isDate || time.hour + time.minute === 0;

/** The end is exclusive (RFC 5545, 3.6.1), but some calendars omit it or repeat the start. */
function lengthInDays(event: ICAL.Component): number {
  const tooLong = msg`it lasts over ${{ most: LONGEST_HOLIDAY_DAYS }} days`;
  // The library adds a duration month by month, however long it is.
  const duration = event.getFirstPropertyValue('duration') as ICAL.Duration | null;
  if (Math.abs(duration?.toSeconds() ?? 0) * 1000 > MOST_DAYS * DAY) throw new Skip(tooLong);
  const { startDate, endDate } = new ICAL.Event(event, { exceptions: [] });
  const untilNight = endDate.hour === 23 && endDate.minute === 59;
  if (!startDate.isDate && !(atMidnight(startDate) && (atMidnight(endDate) || untilNight))) {
    throw new Skip(msg`it does not last a whole day`);
  }
  // After a start without a time, an end with one is some zone's midnight: the nearest counts.
  const lastDay = Number(endDate.hour >= 12);
  const days = dayNumber(dateOf(endDate)) - dayNumber(dateOf(startDate)) + lastDay;
  if (days > LONGEST_HOLIDAY_DAYS) throw new Skip(tooLong);
  return Math.max(1, days);
}

function isYearly({ freq, interval, parts }: ICAL.Recur): boolean {
  if (parts.BYHOUR ?? parts.BYMINUTE ?? parts.BYSECOND) return false;
  return freq === 'YEARLY' || (freq === 'MONTHLY' && (interval >= 12 || 'BYMONTH' in parts));
}

/** ical.js would look for a match until the year 20000, and roll a missing day into the next month. */
function occurrencesOf(property: ICAL.Property, start: string, years: DateRange): string[] {
  const rule = (property.getFirstValue() as ICAL.Recur).clone();
  const { rscale = 'gregorian', until } = property.jCal[3] as { rscale?: string; until?: string };
  if (!isYearly(rule)) throw new Skip(msg`it repeats more often than yearly`);
  if (rscale.toLowerCase() !== 'gregorian') throw new Skip(msg`it follows another calendar’s year`);
  const weeks = rule.parts.BYWEEKNO?.length ?? 0;
  if (weeks > 1 || Object.values(rule.parts).flat().length > MOST_RULE_VALUES) {
    throw new Skip(msg`its rule names too many days`);
  }
  // Calendars that write a yearly day without its month mean the month of the start.
  if (rule.freq === 'YEARLY' && Object.keys(rule.parts).join() === 'BYMONTHDAY') {
    rule.setComponent('BYMONTH', [Number(start.slice(5, 7))]);
  }
  rule.until = null;
  const rruleString = `DTSTART:${start.replaceAll('-', '')}T000000Z\nRRULE:${rule.toString()}`;
  return new RRuleTemporal({ rruleString, ...RULE_LIMITS })
    .between(new Date(years.from), new Date(years.to), true)
    .map((day) => day.toString().slice(0, 10))
    .filter((date) => !until || date <= dayMeantBy(until));
}

function startsOf(event: ICAL.Component, start: string, years: DateRange): string[] {
  // An exception stands for one occurrence, even where it repeats the rule of its series.
  if (event.hasProperty('recurrence-id')) return [start];
  const rules = event.getAllProperties('rrule');
  const listed = writtenValues(event, 'rdate').map(existing);
  const excluded = new Set(writtenValues(event, 'exdate').map(dayMeantBy));
  const starts = [
    ...(rules.length === 0 ? [start] : rules.flatMap((rule) => occurrencesOf(rule, start, years))),
    ...new Set(listed.filter((date) => years.from <= date && date <= years.to)),
  ].filter((date) => !excluded.has(date));
  if (starts.length > 0) return starts;
  const [firstYear, lastYear] = [years.from.slice(0, 4), years.to.slice(0, 4)];
  throw new Skip(msg`it falls on no day from ${firstYear} to ${lastYear}`);
}

const isCancelled = (event: ICAL.Component): boolean =>
  /cancelled/i.test(String(event.getFirstPropertyValue('status')));

/** An event that moves or cancels an occurrence of the series with its UID (RFC 5545, 3.8.4.4). */
export interface Exception {
  date: string;
  /** With `RANGE=THISANDFUTURE`: the days by which the later ones move, unless they are cancelled. */
  later?: number | 'cancelled';
}

export function exceptionOf(event: ICAL.Component): Exception | undefined {
  const [replaced] = writtenValues(event, 'recurrence-id');
  if (!replaced) return undefined;
  const date = dayMeantBy(replaced);
  const range = event.getFirstProperty('recurrence-id')?.getParameter('range');
  if (!/thisandfuture/i.test(String(range))) return { date };
  const [start = date] = writtenValues(event, 'dtstart');
  const moved = dayNumber(start.slice(0, 10)) - dayNumber(date);
  return { date, later: isCancelled(event) ? 'cancelled' : moved };
}

/** `exceptions` come oldest first. */
function afterExceptions(start: string, exceptions: Exception[]): string[] {
  if (exceptions.some(({ date }) => date === start)) return [];
  const { later = 0 } =
    exceptions.findLast((each) => each.later !== undefined && each.date < start) ?? {};
  return later === 'cancelled' ? [] : [addDays(start, later)];
}

/**
 * Those of a repeating event are within `years`.
 *
 * @throws Skip where the event is no holiday.
 */
export function datesOf(
  event: ICAL.Component,
  years: DateRange,
  exceptions: Exception[],
): string[] {
  if (isCancelled(event)) throw new Skip(msg`it is cancelled`);
  const [written] = writtenValues(event, 'dtstart');
  if (!written) throw new Skip(msg`it has no date`);
  const starts = startsOf(event, existing(written), years);
  const days = lengthInDays(event);
  if (starts.length * days > MOST_DAYS)
    throw new Skip(msg`it covers over ${{ most: MOST_DAYS }} days in all`);
  const dates = starts
    .flatMap((start) => afterExceptions(start, exceptions))
    .flatMap((from) => datesIn({ from, to: addDays(from, days - 1) }));
  if (dates.every((date) => dateSchema.safeParse(date).success)) return dates;
  throw new Skip(msg`its year is not from 1970 to 2199`);
}
