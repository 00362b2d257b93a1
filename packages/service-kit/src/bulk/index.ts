export { createBulk } from './bulk.ts';
export { isBulkProcess, runBulkProcess } from './child.ts';
export type { BulkRoutes } from './serve-jobs.ts';
