import { runService } from '@muster/service-kit/process';
import { startIdp } from './app.ts';
import { readSettings } from './config.ts';

await runService(() => startIdp({ settings: readSettings() }));
