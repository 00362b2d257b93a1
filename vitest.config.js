import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { viteMacros } from './scripts/messages/macros.js';

/** Vitest takes a small file for a quick one, and would leave the benchmark to run last, alone. */
class BenchmarkFirst extends BaseSequencer {
  /** @param {import('vitest/node').TestSpecification[]} files */
  async sort(files) {
    const sorted = await super.sort(files);
    const benchmark = sorted.filter(({ moduleId }) => moduleId.endsWith('/bench.test.js'));
    return [...new Set([...benchmark, ...sorted])];
  }
}

export default defineConfig({
  plugins: [viteMacros],
  test: {
    include: [
      '{idp,attendance-service,portal,packages/*,prisma,scripts,bench,releases}/**/*.test.{js,ts,tsx}',
    ],
    exclude: ['**/node_modules/**', '**/dist/**', '**/build/**'],
    globalSetup: 'packages/test-kit/src/pglite-template.ts',
    // No test mocks a module, so files can share a worker, its imports and its PGlite.
    isolate: false,
    // The default leaves one core free, which is half of a small machine.
    maxWorkers: Math.min(availableParallelism(), 4),
    sequence: { sequencer: BenchmarkFirst },
    // A larger young generation saves some garbage collection.
    execArgv: ['--max-semi-space-size=64'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
