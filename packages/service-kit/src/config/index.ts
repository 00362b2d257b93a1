export { environmentSchema } from './environment.ts';
export { loadBaseSettings, loadSettings, required } from './load.ts';
export { checkProduction } from './production.ts';
export type { BaseSettings, Environment, RedisAddress, ServiceName, Settings } from './settings.ts';
export type { SmtpOAuth } from './settings.ts';
export { isLoopback } from './smtp.ts';
export { StartupError } from './startup-error.ts';
