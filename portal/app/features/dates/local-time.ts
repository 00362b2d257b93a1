/** `YYYY-MM-DD HH:mm` on a zone's clocks, which is how Swedish writes it. */
export const localTime = (at: Date | string, timeZone: string): string =>
  new Date(at).toLocaleString('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
