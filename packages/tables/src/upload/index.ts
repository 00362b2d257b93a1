export { importReply, importRoute, rowNotes } from './import-reply.ts';
export type { Progress, ReportProgress, RowNote } from './import-reply.ts';
export { withLabels } from './labels.ts';
export { templateRoute } from './template.ts';
