import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { secretsFile } from '../data-folder/secrets.ts';

export const rotateMasterKeyCommand = new Command('rotate-master-key')
  .description('put the data under a new master key')
  .action(async () => {
    const config = loadConfig();
    const { rotateMasterKey } = await import('../storage/rotate-master-key.ts');
    await rotateMasterKey(config);
    console.log(
      config.masterKey
        ? 'MUSTER_MASTER_KEY now protects the data. Keep the old key as long as its backups.'
        : `A new key in ${secretsFile(config.dataDir)} now protects the data. Copy that file again.`,
    );
  });
