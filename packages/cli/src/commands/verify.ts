import type { Attendance, Item, Query } from '@muster/api-client';
import { Command } from 'commander';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator, type Operator } from '../operator/client.ts';
import { count } from '../plural.ts';

const MOST_SHOWN = 50;

type Result = Omit<Item<Attendance, '/operator/verification'>, 'id' | 'progress'>;

async function verify({ attendance }: Operator, seal: string | undefined): Promise<Result> {
  const result: Result = { facts: 0, seals: 0, findings: [], lastSeal: null };
  const query: Query<Attendance, '/operator/verification'> = { seal };
  for (;;) {
    const { data, meta } = await attendance.document('/operator/verification', { query });
    const { facts, seals, findings, lastSeal, progress } = data.attributes;
    result.facts += facts;
    result.seals += seals;
    result.findings.push(...findings);
    result.lastSeal = lastSeal;
    if (process.stderr.isTTY) {
      process.stderr.write(
        meta.nextCursor ? `\rChecking: ${Math.floor(progress * 100)}%` : '\r\x1b[K',
      );
    }
    if (!meta.nextCursor) break;
    query['page[after]'] = meta.nextCursor;
  }
  result.findings.sort((a, b) => (a.at ?? '').localeCompare(b.at ?? ''));
  return result;
}

function print({ facts, seals, findings, lastSeal }: Result): void {
  // A tampered row may hold anything, a terminal's control codes included.
  for (const { message } of findings.slice(0, MOST_SHOWN)) {
    console.log(message.replace(/\p{Cc}/gu, ' '));
  }
  if (findings.length > MOST_SHOWN) {
    console.log(`And ${findings.length - MOST_SHOWN} more, which --json lists.`);
  }
  if (findings.length > 0) return;
  console.log(`Checked ${count(facts, 'record')} and ${count(seals, 'seal')}: all are intact.`);
  if (lastSeal) console.log(`Newest seal (${lastSeal.number}, ${lastSeal.at}): ${lastSeal.hash}`);
}

export const verifyCommand = new Command('verify')
  .description('check that no attendance record was changed, removed or inserted')
  .option('--seal <hash>', 'a seal noted earlier, which must still be there')
  .option('--json', 'print the result as JSON')
  .action(async (options: { seal?: string; json?: boolean }) => {
    const result = await verify(await connectOperator(loadConfig()), options.seal);
    if (options.json) console.log(JSON.stringify(result, null, 2));
    else print(result);
    if (result.findings.length > 0) {
      const found = count(result.findings.length, 'finding');
      throw new Failure(`The attendance records are not intact: ${found}, earliest first.`);
    }
  });
