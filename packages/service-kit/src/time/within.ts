/** Gives up on work that takes too long. The work itself goes on. */
export function within<Result>(
  ms: number,
  work: Promise<Result>,
  tooLate = (): Error => new Error(`No answer came within ${ms} ms.`),
): Promise<Result> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(tooLate()), ms);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
