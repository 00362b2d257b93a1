const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/;
/** The whole part, in thousands with one mark throughout, and a fraction after another mark. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,\s'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/;

export const decimalMark = (locale: string): ',' | '.' =>
  new Intl.NumberFormat(locale).format(0.5).includes(',') ? ',' : '.';

/**
 * Reads `7,5` and `7.5` alike. Only where a mark could also set off thousands, as in `1,500`, does
 * the locale decide. Gives undefined for what is no number.
 */
export function parseNumber(typed: string, locale: string): number | undefined {
  const text = typed.normalize('NFKC').replace('−', '-').trim();
  const decimal = decimalMark(locale);
  const plain = PLAIN.test(text) ? Number(text.replace(',', '.')) : undefined;
  const [, whole, mark = '', fraction = ''] = GROUPED.exec(text) ?? [];
  if (!whole || (plain !== undefined && mark === decimal)) return plain;
  return Number(`${whole.replaceAll(mark, '')}.${fraction}`);
}
