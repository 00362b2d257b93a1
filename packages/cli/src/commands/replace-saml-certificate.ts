import type { Body, Identity } from '@muster/api-client';
import { Command, Option } from 'commander';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';

interface Options {
  announce?: boolean;
  switch?: boolean;
  yes?: boolean;
}

function stepOf(options: Options): Body<Identity, '/operator/saml-certificate'>['step'] {
  if (options.announce) return 'announce';
  if (options.switch) return 'switch';
  if (options.yes) return 'replace';
  throw new Failure(
    'Use --announce, give the apps that certificate, then use --switch. After a leak, use --yes: every SAML app then refuses sign-ins until it has the new certificate.',
  );
}

export const replaceSamlCertificateCommand = new Command('replace-saml-certificate')
  .description('change the SAML signing key, and print the new certificate')
  .addOption(
    new Option('--announce', 'publish the next certificate beside the present one').conflicts([
      'switch',
      'yes',
    ]),
  )
  .addOption(new Option('--switch', 'sign with the announced one from now on').conflicts('yes'))
  .option('--yes', 'after a leak: replace it at once, before any app has the new one')
  .action(async (options: Options) => {
    const step = stepOf(options);
    const { idp } = await connectOperator(loadConfig());
    const { certificate } = await idp.post('/operator/saml-certificate', { body: { step } });
    process.stdout.write(certificate);
  });
