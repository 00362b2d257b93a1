import { Command } from 'commander';
import { printable } from '../printable.ts';

export const verifyRecordCommand = new Command('verify-record')
  .description('check a signed timesheet or seal, with no running Muster')
  .argument('<file>', 'the signed record')
  .requiredOption('--key <file>', 'the public key, in PEM')
  .option('--json', 'print all that was signed, as JSON')
  .action(async (file: string, options: { key: string; json?: boolean }) => {
    const { checkRecord } = await import('../verify/check-record.ts');
    const { describeRecord } = await import('../verify/describe-record.ts');
    const { record, keyId } = await checkRecord(file, options.key);
    if (options.json) return console.log(JSON.stringify({ keyId, record }, null, 2));
    console.log(`The signature is good. Its key has the thumbprint ${keyId}.`);
    for (const line of describeRecord(record)) console.log(printable(line));
  });
