export { daysUpTo, timeZoneField } from './days.ts';
export type { AuditSource, Vocabulary } from './entry.ts';
export { auditLogRoutes } from './routes.ts';
export { auditVerificationRoute } from './verification-route.ts';
