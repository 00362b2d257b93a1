import { fieldError, type Fields } from '../../server/index.server.ts';
import { toMinutes } from '../dates/hours.ts';

/** The rules as `RuleFields` sent them, in the API's shape. */
export function readRules(fields: Fields): object {
  const text = (name: string): string => fields.text(`rules.${name}`);
  const number = (name: string): number | undefined => fields.number(`rules.${name}`);
  const hours = (name: string): number | undefined => toMinutes(number(name));

  const night = [fields.text('nightFrom'), fields.text('rules.night')];
  if (night.filter(Boolean).length === 1) {
    throw fieldError('rules.night', 'Give both ends of the night, or neither.');
  }
  const overtime = fields.text('overtime');
  const breaks = [0, 1, 2, 3, 4]
    .map((row) => ({
      afterMinutes: hours(`breaks.${row}.afterMinutes`),
      minutes: number(`breaks.${row}.minutes`),
    }))
    .filter((row) => row.afterMinutes !== undefined || row.minutes !== undefined);
  return {
    timeZone: text('timeZone'),
    night: night[0] ? night.join('-') : null,
    weekStart: text('weekStart'),
    shiftCounts: text('shiftCounts'),
    dailyOvertime: overtime === 'hours' ? (hours('dailyOvertime') ?? 0) : overtime,
    weeklyOvertimeMinutes: hours('weeklyOvertimeMinutes'),
    standardDayMinutes: hours('standardDayMinutes'),
    graceMinutes: number('graceMinutes'),
    roundingMinutes: number('roundingMinutes'),
    breaks,
    automaticBreaks: fields.checked('rules.automaticBreaks'),
    restMinutes: hours('restMinutes'),
    abandonAfterHours: number('abandonAfterHours'),
    presence: text('presence'),
    networks: fields.lines('rules.networks'),
    punchLevel: text('punchLevel'),
    punchMaxAgeSeconds: number('punchMaxAgeSeconds'),
  };
}
