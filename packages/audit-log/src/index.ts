export { daysUpTo, timeZoneField } from './days.ts';
export type { AuditSource } from './entry.ts';
export { auditLogRoutes } from './routes.ts';
export { auditVerificationRoute } from './verification-route.ts';
export type { Vocabulary } from './vocabulary.ts';
