import { SPREADSHEET_EPOCH } from '../dates/spreadsheet-epoch.ts';

/** Turns a stored number into the text that its cell stands for. */
export type FormatNumber = (value: number) => string;

const DAY_SECONDS = 86_400;
const LONGEST_DURATION_DAYS = 366;
const LAST_DAY = 2_958_465;

/** ECMA-376 part 1, 18.8.30: the formats that a workbook uses without declaring them. */
function builtInCode(id: number): string {
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return 'h:mm';
  if (id === 22) return 'yyyy-mm-dd h:mm';
  const isDate = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return isDate ? 'yyyy-mm-dd' : 'General';
}

export const formatGeneral: FormatNumber = (value) => String(Number(value.toPrecision(15)));

/** Dates come out in ISO form, and a number shown as `00123` keeps its zeros. */
export function numberFormatter(
  id: number,
  declared: string | undefined,
  from1904: boolean,
): FormatNumber {
  const code = declared ?? builtInCode(id);
  if (/^0+$/.test(code)) {
    return (value) =>
      Number.isInteger(value) && value >= 0
        ? String(value).padStart(code.length, '0')
        : formatGeneral(value);
  }

  const symbols = code.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|general|standard/gi, '');
  if (!/[ymdhs]/i.test(symbols)) return formatGeneral;
  const showsTime = /[hs]/i.test(symbols);
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : SPREADSHEET_EPOCH;
  return (days) => {
    if (days < 0 || days > LAST_DAY) return formatGeneral(days);
    const seconds = Math.round(days * DAY_SECONDS);
    const iso = new Date(epoch + seconds * 1000).toISOString();
    const [date, time] = [iso.slice(0, 10), iso.slice(11, 19)];
    // A time past midnight, such as 30:00, is stored like a date in the first days of the epoch.
    if (days < 1 || (showsTime && days < LONGEST_DURATION_DAYS)) {
      return String(Math.floor(seconds / 3600)).padStart(2, '0') + time.slice(2);
    }
    return showsTime || time !== '00:00:00' ? `${date} ${time}` : date;
  };
}
