export { dispatchByBullMq, dispatchDirectly } from './dispatch.ts';
export type { Lane } from './dispatch.ts';
export { LEASE, underLease } from './lease.ts';
export { createOutbox } from './outbox.ts';
export type { Backlog, Enqueue, Outbox } from './outbox.ts';
