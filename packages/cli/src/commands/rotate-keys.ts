import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { connectOperator } from '../operator/client.ts';

export const rotateKeysCommand = new Command('rotate-keys')
  .description('sign tokens with the next keys; those already issued stay valid')
  .option('--revoke', 'after a leak: drop every key at once, and refuse what they signed')
  .action(async ({ revoke = false }: { revoke?: boolean }) => {
    const { idp } = await connectOperator(loadConfig());
    await idp.post('/operator/rotate-keys', { body: { revoke } });
    console.log(
      revoke
        ? 'Every signing key is replaced. Tokens signed before now are refused.'
        : 'The signing keys are rotated. Tokens signed before now stay valid.',
    );
  });
