export { expireEntries } from './expire.ts';
export { linkEntries, startChain } from './link.ts';
export { createChainedLog, readHead, storeMacs } from './log.ts';
export type { ChainedLog, Point } from './log.ts';
export { findingShape, instantOf, runStep, stepCursor } from './stages.ts';
export type { Batch, Problem, Stage } from './stages.ts';
export { leadsThrough, logStages } from './verify.ts';
