import type { Attendance, Body } from '@muster/api-client';
import { required, type Fields } from '../../server/index.server.ts';
import { toMinutes } from '../dates/hours.ts';

/** The pattern as `PatternFields` sent it, in the API's shape. */
export function readPattern({
  text,
  number,
  checked,
}: Fields): Body<Attendance, '/schedules'>['pattern'] {
  const kinds: string[] = [];
  while (text(`dayKind.${kinds.length}`)) kinds.push(text(`dayKind.${kinds.length}`));
  const days = kinds.map((kind, index) => {
    const at = `pattern.days.${index}`;
    if (kind === 'off') return null;
    if (kind === 'flexible') {
      const name = `${at}.targetMinutes`;
      return { targetMinutes: required(name, toMinutes(number(name))) };
    }
    return {
      start: text(`${at}.start`),
      end: text(`${at}.end`),
      breakMinutes: number(`${at}.breakMinutes`),
    };
  });
  return { kind: text('pattern.kind'), days, worksHolidays: checked('pattern.worksHolidays') };
}
