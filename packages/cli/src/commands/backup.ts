import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { secretsFile } from '../data-folder/secrets.ts';

export const backupCommand = new Command('backup')
  .description('write all data to one encrypted file; Muster may keep running')
  .argument('<file>')
  .action(async (file: string) => {
    const config = loadConfig();
    const { backUp } = await import('../backup/back-up.ts');
    const { rows, names } = await backUp(config, file);
    const place = config.masterKey ? 'MUSTER_MASTER_KEY' : secretsFile(config.dataDir);
    console.log(`Wrote ${rows.toLocaleString('en')} rows to ${file}.`);
    console.log(`Only the master key in ${place} opens it. Keep a copy of that elsewhere.`);
    if (!names.includes('attendance')) {
      console.error(
        'Note: No attendance database was found, so the backup holds no attendance. Unless the identity provider runs alone, set ATTENDANCE_DATABASE_URL and back up again.',
      );
    }
  });
