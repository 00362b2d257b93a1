import { amount, sentences, type Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import { HOUR } from '@muster/service-kit/time';
import { quote, type Source } from '@muster/tables/read';
import type { Calendar } from '../calendar.ts';
import { withoutDoubleTaps } from '../double-taps.ts';
import type { Findings } from '../findings.ts';
import type { Punch } from '../punch.ts';
import { pairTaps, REPEAT_MS } from '../taps/pair-taps.ts';
import { CODES, isCode, type Codes } from './direction-words.ts';
import { CLOCK_LOG } from './layout.ts';

export const DIRECTIONS = ['alternate', 'as-written', '0-is-in', '1-is-in'] as const;
export type Directions = (typeof DIRECTIONS)[number];

/** One person's punches. Where the direction is no known word, `written` holds it. */
export interface Written {
  calendar: Calendar;
  punches: (Punch & { written?: string })[];
}

const MOST_WITHOUT = 100;
const SAMPLE = 100;

const question = (detail: Message, source: Source, choices: Directions[]): ApiError =>
  new ApiError(422, 'directions_unclear', detail, { meta: { source, choices } });

const undirected = (cause: Message, source: Source): ApiError =>
  question(
    sentences(
      cause,
      msg`Let them alternate, as each person's schedule and plausible lengths suggest, or take the directions as written.`,
    ),
    source,
    ['alternate', 'as-written'],
  );

/** Where nobody presses the clock's keys, a day's punches all have one direction. */
function isStuck(people: Written[]): boolean {
  let [all, stuck] = [0, 0];
  const labels = new Set<string | undefined>();
  for (const { punches } of people) {
    let [previous, last] = [-Infinity, undefined as string | undefined];
    for (const { at, kind, written, until } of punches.toSorted((a, b) => a.at - b.at)) {
      const label = kind ?? written;
      labels.add(label);
      if (at - previous <= REPEAT_MS) continue;
      const repeats = label === last && at - previous < 16 * HOUR;
      [previous, last] = [at, repeats || until ? undefined : label];
      all += 1;
      if (repeats) stuck += 2;
    }
  }
  // A short file may just hold a few missed punches, unless it has only the clock's default.
  const [only = '', other] = labels;
  const least = other !== undefined || only === 'out' ? 10 : only === 'in' ? 4 : 2;
  return stuck * 2 > all && stuck >= least;
}

/** The reading of numbered directions that agrees with how the times themselves pair. */
function codesThatFit(people: Written[]): Codes | undefined {
  const pairs = people.slice(0, SAMPLE).flatMap(({ calendar, punches }) => {
    const codes = new Map(punches.slice(0, SAMPLE).map(({ at, written }) => [at, Number(written)]));
    const taps = withoutDoubleTaps(
      [...codes.keys()].map((at) => ({ row: 0, at, kind: undefined })),
    );
    const paired = pairTaps(taps, calendar, { intervals: [], punches: [] });
    return paired.flatMap(({ at, kind, isDoubtful }, index) => {
      const start = paired[index - 1]?.at ?? 0;
      const isSure = kind === 'out' && !isDoubtful && at - start < 13 * HOUR;
      return isSure ? [[start, at].map((each) => codes.get(each) ?? -1)] : [];
    });
  });
  return (Object.keys(CODES) as Codes[]).find((name) => {
    const fitting = pairs.filter(
      (pair) => pair.map((code) => CODES[name][code]).join() === 'in,out',
    );
    return fitting.length > 0.75 * pairs.length;
  });
}

function codesOf(
  people: Written[],
  source: Source,
  given: Directions | undefined,
  findings: Findings,
): Codes | undefined {
  if (given === '0-is-in' || given === '1-is-in') return given;
  if (source.format === CLOCK_LOG) return '0-is-in';
  const first = people.slice(0, SAMPLE).flatMap(({ punches }) => punches.slice(0, SAMPLE));
  const numbered = first.filter(({ written = '' }) => isCode(written) && Number(written) <= 5);
  if (numbered.length * 2 <= first.length) return undefined;
  const codes = codesThatFit(people);
  if (!codes) {
    const detail = msg`The directions are numbers, and the times do not show which one is a check-in.`;
    throw question(detail, source, ['0-is-in', '1-is-in', 'alternate']);
  }
  findings.note(
    msg`The direction ${{ code: codes.charAt(0) }} is read as a check-in, since that fits the times.`,
  );
  return codes;
}

/**
 * Reads the directions that are no words, and drops the punches that are left without one.
 *
 * @throws ApiError where the file as a whole seems to record none, or numbers them unclearly.
 */
export function settleDirections(
  people: Written[],
  source: Source,
  given: Directions | undefined,
  findings: Findings,
): void {
  if (!given && isStuck(people))
    throw undirected(
      msg`The file does not tell check-ins from check-outs: most of a day's punches have the same direction, or none.`,
      source,
    );
  const codes = codesOf(people, source, given, findings);
  let [all, without] = [0, 0];
  for (const person of people) {
    all += person.punches.length;
    person.punches = person.punches.filter((punch) => {
      const { row, written = '' } = punch;
      if (codes && isCode(written)) punch.kind = CODES[codes][Number(written)];
      if (punch.kind) return true;
      without += 1;
      const cause = written
        ? msg`${{ direction: quote(written) }} is neither in nor out.`
        : msg`The direction is missing. Write in or out.`;
      findings.refuse(row, cause);
      return false;
    });
  }
  if (!given && without > Math.min(Math.max(1, all / 2), MOST_WITHOUT)) {
    throw undirected(
      msg`The file does not tell check-ins from check-outs: ${{ without: amount(without) }} of ${plural(all, { other: '# punches' })} have no known direction.`,
      source,
    );
  }
}
