/** For a field in hours. Two decimals are enough to give the same minutes back. */
export const toHours = (minutes: number | null | undefined): string =>
  minutes == null ? '' : String(Math.round(minutes / 0.6) / 100);

export const toMinutes = (hours: number | undefined): number | undefined =>
  hours === undefined ? undefined : Math.round(hours * 60);
