export { FAULTS, MailFailure } from './faults.ts';
export { createMailer } from './mailer.ts';
export type { Delivery, Mailer } from './mailer.ts';
export { limitsOf, PRIORITY } from './pace.ts';
export { eraseMail } from './queue.ts';
export type { Mail, WordedMail } from './render.ts';
export { MAIL_ACTIONS, mailRoutes } from './routes.ts';
export { smtpTransport } from './smtp.ts';
export type { ReadLanguages } from './wording.ts';
