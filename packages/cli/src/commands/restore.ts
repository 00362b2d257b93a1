import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { DATABASE_NAMES } from '../services.ts';

export const restoreCommand = new Command('restore')
  .description('load a backup, into embedded databases or PostgreSQL')
  .argument('<file>')
  .option('--replace', 'overwrite the data that is there')
  .action(async (file: string, { replace = false }: { replace?: boolean }) => {
    const { restore } = await import('../backup/restore.ts');
    const { createdAt, databases } = await restore(loadConfig(), file, replace);
    const held = databases.map(({ name }) => name);
    const sessions = held.includes('identity') ? ' Everyone has to sign in again.' : '';
    console.log(`Restored the backup of ${createdAt}.${sessions}`);
    for (const name of DATABASE_NAMES.filter((each) => !held.includes(each))) {
      console.log(`The backup holds no ${name} database, so that one is left as it was.`);
    }
  });
