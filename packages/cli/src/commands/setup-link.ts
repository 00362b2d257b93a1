import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';
import { requestSetupLink } from '../operator/setup-link.ts';

export const setupLinkCommand = new Command('setup-link')
  .description('print a one-time link that creates the first admin')
  .action(async () => {
    const link = await requestSetupLink(await connectOperator(loadConfig()));
    if (!link) throw new Failure('Muster already has an admin, so there is no set-up link.');
    console.log(link);
  });
