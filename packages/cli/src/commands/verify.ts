import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';
import { count } from '../plural.ts';
import { printable } from '../printable.ts';
import { withoutOption } from '../services.ts';
import { verify, type Verification } from '../verify/verify.ts';

const MOST_SHOWN = 50;

function printFindings(findings: Verification['findings']): void {
  for (const { message } of findings.slice(0, MOST_SHOWN)) console.log(printable(message));
  if (findings.length > MOST_SHOWN) {
    console.log(`And ${findings.length - MOST_SHOWN} more, which --json lists.`);
  }
}

function printIntact({ facts, seals, rows, auditEntries, checked, lastSeal }: Verification): void {
  const audit = count(auditEntries, 'audit entry', 'audit entries');
  if (!checked.includes('attendance')) return console.log(`Checked ${audit}: all are intact.`);
  console.log(`Checked ${count(facts, 'record')} and ${count(seals, 'seal')}: all are intact.`);
  console.log(`So are ${count(rows, 'row')} of rules, people and decisions, and ${audit}.`);
  if (lastSeal) console.log(`Newest seal (${lastSeal.number}, ${lastSeal.at}): ${lastSeal.hash}`);
}

export const verifyCommand = new Command('verify')
  .description('check that no attendance record or audit entry was changed, removed or inserted')
  .option('--seal <hash>', 'a seal noted earlier, which must still be there')
  .addOption(withoutOption())
  .option('--json', 'print the result as JSON')
  .action(async (options: { seal?: string; without?: string[]; json?: boolean }) => {
    const attendance = !options.without?.includes('attendance');
    if (options.seal && !attendance) {
      throw new Failure(
        'Seals belong to attendance, so --seal cannot go with --without attendance.',
      );
    }
    const operator = await connectOperator(loadConfig());
    const result = await verify(operator, { attendance, seal: options.seal });
    const { findings } = result;
    if (options.json) console.log(JSON.stringify(result, null, 2));
    else if (findings.length > 0) printFindings(findings);
    else printIntact(result);
    if (!result.checked.includes('idp')) {
      console.error('The identity provider is not running, so its audit log was not checked.');
    }
    if (findings.length > 0) {
      const what = findings.some(({ service }) => service === 'attendance')
        ? 'The attendance records are'
        : "The identity provider's audit log is";
      throw new Failure(
        `${what} not intact: ${count(findings.length, 'finding')}, earliest first.`,
      );
    }
  });
