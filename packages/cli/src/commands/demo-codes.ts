import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';

export const demoCodesCommand = new Command('demo-codes')
  .description("print the sample company's accounts with their current codes")
  .action(async () => {
    const { describeAccounts, readCredentials } = await import('../demo/credentials.ts');
    const { dataDir } = loadConfig();
    const credentials = await readCredentials(dataDir);
    if (!credentials) throw new Failure(`${dataDir} holds no sample company. Start with --demo.`);
    console.log(await describeAccounts(credentials));
  });
