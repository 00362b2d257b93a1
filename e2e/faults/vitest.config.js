import { defineConfig } from 'vitest/config';
import { viteMacros } from '../../scripts/messages/macros.js';

export default defineConfig({
  plugins: [viteMacros],
  test: {
    root: import.meta.dirname,
    reporters: ['verbose'],
    // One cluster goes through every fault, so nothing can be learnt after a failure.
    bail: 1,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
