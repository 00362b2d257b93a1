import fc from 'fast-check';

/** Fixed, so that a failure repeats. `TEST_FUZZ_SEED` and `TEST_FUZZ_TIMES` search further. */
export const FUZZ = {
  seed: Number(process.env.TEST_FUZZ_SEED ?? 1),
  times: Number(process.env.TEST_FUZZ_TIMES ?? 1),
};

const FUZZ_TOKENS = [
  ...'\0\t\n\r "\'\\,;:=()[]{}<>&%-+./09\u00e9\ufeff\u202e',
  ...['99999999999999999999', '-1', 'null', '[]', '{}', '__proto__', 'constructor', '\\u0000'],
];

/** The samples, each with a few bytes cut, repeated or put in: random noise gets nowhere in a parser. */
export function damaged(samples: (string | Uint8Array)[]): fc.Arbitrary<Buffer> {
  const edit = fc.record({
    at: fc.noBias(fc.nat()),
    cut: fc.constantFrom(0, 0, 1, 1, 2, 4, 16, 400),
    repeat: fc.constantFrom(0, 0, 0, 2, 40),
    put: fc.oneof(
      fc.constantFrom('', ...FUZZ_TOKENS).map((text) => Buffer.from(text)),
      fc.uint8Array({ maxLength: 2 }),
    ),
  });
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, chosen]) =>
    chosen.reduce((bytes, { at, cut, repeat, put }) => {
      const start = at % (bytes.length + 1);
      const again = Array<Uint8Array>(repeat).fill(bytes.subarray(start, start + cut));
      return Buffer.concat([bytes.subarray(0, start), ...again, put, bytes.subarray(start + cut)]);
    }, Buffer.from(sample)),
  );
}

/** @throws unless the parser takes each sample, and takes or refuses each damaged copy. */
export async function fuzzParser(parser: {
  samples: (string | Uint8Array)[];
  parse(this: void, bytes: Buffer): unknown;
  isRefusal(this: void, error: unknown): boolean;
  runs: number;
}): Promise<void> {
  const { samples, parse, isRefusal, runs } = parser;
  for (const sample of samples) await parse(Buffer.from(sample));
  const property = fc.asyncProperty(damaged(samples), async (bytes) => {
    try {
      await parse(bytes);
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  });
  await fc.assert(property, { seed: FUZZ.seed, numRuns: runs * FUZZ.times, endOnFailure: true });
}
