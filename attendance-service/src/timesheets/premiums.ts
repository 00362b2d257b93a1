import { MINUTE } from '@muster/service-kit/time';
import { addDays, clockMinutes, DAY_MINUTES, dayNumber, weekdayOf } from '../sites/dates.ts';
import type { Site } from '../sites/site.ts';
import type { Figures } from './day.ts';
import { minuteOf, overlap, type Span } from './spans.ts';

const SUNDAY = 6;

/** Cuts spans at the site's midnights. */
export function byCalendarDate(site: Site, spans: Span[]): [date: string, span: Span][] {
  const pieces: [string, Span][] = [];
  for (const [from, to] of spans) {
    for (let start = from; start < to;) {
      const date = site.dateAt(start * MINUTE);
      const end = Math.min(to, Math.ceil(site.instantAt(addDays(date, 1)) / MINUTE));
      pieces.push([date, [start, end]]);
      start = end;
    }
  }
  return pieces;
}

function nightMinutes(site: Site, date: string, span: Span): number {
  const { night } = site.rulesOn(date);
  if (!night) return 0;
  const within = (from: number, to: number): number =>
    overlap(span, [minuteOf(site.instantAt(date, from)), minuteOf(site.instantAt(date, to))]);
  const start = clockMinutes(night);
  const end = clockMinutes(night.slice(6));
  return start < end ? within(start, end) : within(0, end) + within(start, DAY_MINUTES);
}

/** Adds work done within one calendar date. Night, Sunday and holiday follow the real clock. */
export function addWork(figures: Figures, site: Site, date: string, span: Span): void {
  const minutes = span[1] - span[0];
  figures.workedMinutes += minutes;
  figures.nightMinutes += nightMinutes(site, date, span);
  if (weekdayOf(dayNumber(date)) === SUNDAY) figures.sundayMinutes += minutes;
  if (site.holidays.has(date)) figures.holidayMinutes += minutes;
}
