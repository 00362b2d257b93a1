import { isBulkProcess, runBulkProcess } from '@muster/service-kit/bulk';
import { runService } from '@muster/service-kit/process';
import { openBulkRoutes, startAttendanceService } from './app.ts';
import { readSettings } from './config.ts';

if (isBulkProcess()) await runBulkProcess(openBulkRoutes);
else
  await runService(() =>
    startAttendanceService({ settings: readSettings(), script: import.meta.url }),
  );
