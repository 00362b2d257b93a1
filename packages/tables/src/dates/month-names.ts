const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'de-AT', 'id'];

/** Spellings in use that `Intl` does not give. */
const VARIANTS = {
  peb: 2,
  pebruari: 2,
  mrz: 3,
  maerz: 3,
  ags: 8,
  agt: 8,
  agust: 8,
  setiembre: 9,
  nop: 11,
  nopember: 11,
};

const plain = (word: string): string => word.normalize('NFD').replace(/\P{L}/gu, '').toLowerCase();

let months: Map<string, number> | undefined;

function listMonths(): Map<string, number> {
  const names = new Map(Object.entries(VARIANTS));
  for (const language of LANGUAGES) {
    for (const month of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
      for (let index = 0; index < 12; index++) {
        names.set(plain(format.format(Date.UTC(2001, index))), index + 1);
      }
    }
  }
  return names;
}

/** 1 to 12 for a month's name or abbreviation in a Western European language or Indonesian. */
export const monthNumber = (word: string): number | undefined =>
  (months ??= listMonths()).get(plain(word));
