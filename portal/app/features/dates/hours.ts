/** For a field in hours. Two decimals are enough to give the same minutes back. */
export const toHours = (minutes: number | null | undefined): number | undefined =>
  minutes == null ? undefined : Math.round(minutes / 0.6) / 100;
