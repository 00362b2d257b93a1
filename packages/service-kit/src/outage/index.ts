export { explainConnectionError, type Advice } from './advice.ts';
export { answering } from './answering.ts';
export { causeOf, CURES, isFull, Outage, type Readiness } from './causes.ts';
