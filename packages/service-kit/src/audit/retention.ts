/** The start of the oldest month that is kept, in UTC. Undefined where everything is. */
export function retentionHorizon(now: Date, years: number): Date | undefined {
  return years > 0
    ? new Date(Date.UTC(now.getUTCFullYear() - years, now.getUTCMonth()))
    : undefined;
}
