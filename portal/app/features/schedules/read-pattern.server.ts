import type { Attendance, Body } from '@muster/api-client';
import { required, type Fields } from '../../server/index.server.ts';
import { readHours } from '../dates/hours.server.ts';

/** The pattern as `PatternFields` sent it, in the API's shape. */
export function readPattern(fields: Fields): Body<Attendance, '/schedules'>['pattern'] {
  const { text, number, checked } = fields;
  const kinds: string[] = [];
  while (text(`dayKind.${kinds.length}`)) kinds.push(text(`dayKind.${kinds.length}`));
  const days = kinds.map((kind, index) => {
    const at = `pattern.days.${index}`;
    if (kind === 'off') return null;
    if (kind === 'flexible') {
      const name = `${at}.targetMinutes`;
      return { targetMinutes: required(name, readHours(fields, name, { min: 0.25, max: 24 })) };
    }
    return {
      start: text(`${at}.start`),
      end: text(`${at}.end`),
      breakMinutes: number(`${at}.breakMinutes`),
    };
  });
  return { kind: text('pattern.kind'), days, worksHolidays: checked('pattern.worksHolidays') };
}
