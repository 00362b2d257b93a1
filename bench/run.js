import { Console } from 'node:console';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { Argument, InvalidArgumentError, program } from 'commander';
import { measureGrowth } from './growth.js';
import { measureIdle } from './idle.js';
import { measurePortal } from './portal.js';
import { measurePressure } from './pressure.js';
import { measureRates } from './rates.js';

const SUITES = {
  rates: measureRates,
  pressure: measurePressure,
  growth: measureGrowth,
  idle: measureIdle,
  portal: measurePortal,
};

function atLeast(least) {
  return (text) => {
    if (Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a number of at least ${least}.`);
  };
}

program
  .name('npm run bench --')
  .description('Measures the built services on PostgreSQL and Redis. See docs/performance.md.')
  .addArgument(new Argument('[suite]').choices(Object.keys(SUITES)).default('rates'))
  .option('--json', 'print JSON, and the tables on standard error')
  .option('--people <count>', 'the size of the company; in growth, of the smaller', atLeast(20))
  .option('--seconds <count>', 'the length of a round', atLeast(0.01), 1.5)
  .option('--rounds <count>', 'the rounds that count', atLeast(1), 5)
  .option('--days <count>', 'the days of past punches, in growth and pressure', atLeast(7), 365)
  .option('--imported <count>', 'the people in the file, in pressure', atLeast(20), 100_000)
  .option('--punches <count>', 'the punches in the file, in pressure', atLeast(2), 1_000_000)
  .option('--only <names...>', 'measure only these rows of rates or growth, or cases of pressure')
  .option('--keep <name>', 'keep the sample database, and use it again under this name')
  .option('--profile <folder>', "write each service's CPU profile there")
  .parse();

const { env } = process;
const databaseUrl = env.TEST_DATABASE_URL || env.DATABASE_URL;
const redisUrl = env.TEST_REDIS_URL || env.REDIS_URL;
if (!databaseUrl || !redisUrl) {
  program.error(
    'Set TEST_DATABASE_URL and TEST_REDIS_URL. The benchmark makes a database and keys of its own there.',
  );
}

/** Three significant digits, and whole numbers as they are. */
function rounded(_key, value) {
  if (typeof value !== 'number') return value;
  return value >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}

const undo = [];
async function cleanUp() {
  while (undo.length > 0) await Promise.resolve().then(undo.pop()).catch(console.error);
}
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => cleanUp().then(() => process.exit(1)));
}

const options = { ...program.opts(), databaseUrl, redisUrl, defer: (task) => undo.push(task) };
const report = new Console(options.json ? process.stderr : process.stdout);
const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`;
report.log(`${machine}, load average ${loadavg()[0].toFixed(2)}`);
try {
  const { json, tables } = await SUITES[program.processedArgs[0]](options);
  for (const table of tables.filter((rows) => Object.keys(rows).length > 0)) {
    report.table(JSON.parse(JSON.stringify(table, rounded)));
  }
  if (options.json) console.log(JSON.stringify(json, rounded, 2));
  if (Object.values(json).some(({ errors }) => errors > 0)) process.exitCode = 1;
} catch (error) {
  console.error(error.message || error);
  process.exitCode = 1;
} finally {
  await cleanUp();
}
