export { createAllowance } from './allowance.ts';
export { addFailure, forgottenAt, refuseWhileWaiting } from './back-off.ts';
export type { BackOffRule, Failures } from './back-off.ts';
export { createLocalSlowDown } from './local-slow-down.ts';
export { createTurns } from './turns.ts';
