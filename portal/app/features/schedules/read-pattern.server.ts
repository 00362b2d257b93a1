import type { Fields } from '../../server/index.server.ts';
import { toMinutes } from '../dates/hours.ts';

/** The pattern as `PatternFields` sent it, in the API's shape. */
export function readPattern({ all, text, number, checked }: Fields): object {
  const days = all('dayKind').map((kind, index) => {
    const at = `pattern.days.${index}`;
    if (kind === 'off') return null;
    if (kind === 'flexible') return { targetMinutes: toMinutes(number(`${at}.targetMinutes`)) };
    return {
      start: text(`${at}.start`),
      end: text(`${at}.end`),
      breakMinutes: number(`${at}.breakMinutes`),
    };
  });
  return { kind: text('pattern.kind'), days, worksHolidays: checked('pattern.worksHolidays') };
}
