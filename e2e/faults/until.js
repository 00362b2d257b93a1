import { vi } from 'vitest';

/** Repeats a check until it stops throwing. Only a fault of Muster should make it time out. */
export const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 150 });
