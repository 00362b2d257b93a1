import { isBulkProcess, runBulkProcess } from '@muster/service-kit/bulk';
import { runService } from '@muster/service-kit/process';
import { openBulkRoutes, startIdp } from './app.ts';
import { readSettings } from './config.ts';

if (isBulkProcess()) await runBulkProcess(openBulkRoutes);
else await runService(() => startIdp({ settings: readSettings(), script: import.meta.url }));
