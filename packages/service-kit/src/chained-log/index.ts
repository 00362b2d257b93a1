export { holdsExtent, readExtent, type Extent } from './extent.ts';
export { expireEntries } from './expire.ts';
export { linkEntries, startChain } from './link.ts';
export { createChainedLog, storeMacs } from './log.ts';
export type { ChainedLog } from './log.ts';
export { findingShape, instantOf, runStep, stepCursor } from './stages.ts';
export type { Batch, Problem, Stage } from './stages.ts';
export { logStages } from './verify.ts';
