const SPACING = /[\s'’]/g;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)$/;

const isGrouped = (text: string, mark: string): boolean =>
  new RegExp(`^[+-]?[1-9]\\d{0,2}([${mark}]\\d{3})+$`).test(text);

/**
 * Reads `7,5` and `7.5` alike. Only where a mark could also set off thousands, as in `1,500`, does
 * the locale decide. Gives undefined for what is no number.
 */
export function parseNumber(typed: string, locale: string): number | undefined {
  const text = typed.normalize('NFKC').replace('−', '-').replace(SPACING, '');
  const decimal = new Intl.NumberFormat(locale).format(0.5).includes(',') ? ',' : '.';
  const group = decimal === ',' ? '.' : ',';
  const [whole = '', ...fraction] = text.split(decimal);
  const digits = isGrouped(whole, group) ? whole.replaceAll(group, '') : whole.replace(group, '.');
  const plain = [digits, ...fraction].join('.');
  return PLAIN.test(plain) ? Number(plain) : undefined;
}
