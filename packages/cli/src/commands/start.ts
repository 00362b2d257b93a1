import { checkProduction, type ServiceName } from '@muster/service-kit/config';
import { Command, Option } from 'commander';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { banner } from '../launcher/banner.ts';
import { launch } from '../launcher/launch.ts';
import { SERVICE_NAMES, withoutOption } from '../services.ts';
import { connectOperator } from '../operator/client.ts';
import { requestSetupLink } from '../operator/setup-link.ts';

export const startCommand = new Command('start')
  .description('run the portal, the identity provider and the attendance service')
  .addOption(new Option('--demo', 'add a sample company').conflicts('without'))
  .addOption(withoutOption())
  .action(async ({ demo, without = [] }: { demo?: boolean; without?: ServiceName[] }) => {
    const config = loadConfig();
    const names = SERVICE_NAMES.filter((name) => !without.includes(name));
    checkProduction(config, names);
    if (demo && config.production) throw new Failure('Sample data has no place in production.');
    const stop = new AbortController();
    // Not `once`: under npm, Ctrl-C arrives twice.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());

    async function notice(): Promise<string | undefined> {
      const operator = await connectOperator(config);
      if (demo) return (await import('../demo/fill-demo.ts')).fillDemo(operator, config);
      const link = await requestSetupLink(operator);
      return link ? `Create the first admin with this one-time link:\n  ${link}` : undefined;
    }

    console.log('Starting Muster...');
    await launch(config, {
      names,
      signal: stop.signal,
      onReady: async () => console.log(banner(config, names, await notice())),
    });
    console.log('Muster has stopped.');
  });
