// Sign-ins, step-ups and check-ins, calm and beside each kind of bulk work.
import { setTimeout as sleep } from 'node:timers/promises';
import { bulkCases } from './bulk-cases.js';
import { fetchTokens, openCompany } from './company.js';
import { addHistory } from './history.js';
import { PROBING_PEOPLE, startProbes } from './probes.js';
import { checkOutAll } from './requests.js';

const TIMES_CALM = 3;
const ALWAYS_WITHIN_MS = 250;

/** A quick case is sent again until `seconds` have passed, for enough probes to meet it. */
async function perform({ send, settle, repeats }, seconds) {
  const started = performance.now();
  const elapsed = () => (performance.now() - started) / 1000;
  const answers = [];
  let rounds = 0;
  do {
    answers.push(...(await Promise.all(send())));
    rounds += 1;
  } while (repeats && elapsed() < seconds);
  const answered = elapsed() / rounds;
  await settle?.();
  return { answers, seconds: answered, probedSeconds: elapsed() };
}

function outcomeOf(row, { status, chunks }) {
  const { data, errors } = JSON.parse(Buffer.concat(chunks).toString() || '{}');
  return errors ? `${status} ${errors[0].code}` : row.outcomeOf(data?.attributes);
}

function judge(probes, calm) {
  const judged = Object.entries(probes).map(([name, figures]) => {
    const targetMs = Math.max(TIMES_CALM * calm[name].p99Ms, ALWAYS_WITHIN_MS);
    const holds = figures.p99Ms <= targetMs && figures.unavailable + figures.errors === 0;
    return [name, { ...figures, targetMs, holds }];
  });
  return Object.fromEntries(judged);
}

const faultsOf = (probes) =>
  Object.values(probes).reduce((sum, { unavailable, errors }) => sum + unavailable + errors, 0);

async function measureRow(probing, row, calm, seconds) {
  const { result, probes } = await probing.during(() => perform(row, seconds));
  const { answers, ...times } = result;
  const outcomes = answers.map((answer) => outcomeOf(row, answer));
  const errors = faultsOf(probes) + outcomes.filter((each) => each !== row.expected).length;
  const judged = judge(probes, calm);
  const holds = errors === 0 && Object.values(judged).every((each) => each.holds);
  return { ...times, outcome: [...new Set(outcomes)].join(', '), errors, holds, probes: judged };
}

export async function measureBulk(muster, options, isWanted) {
  const everyone = await openCompany(muster, options.people);
  const cases = Object.entries(bulkCases(muster, everyone[0], options));
  const rows = {};
  for (const [name, prepare] of cases) if (isWanted(name)) Object.assign(rows, await prepare());
  if (Object.keys(rows).length === 0) return { json: {}, tables: [] };
  if (!rows.punches && (rows.totals || rows.approvals)) await addHistory(muster, options.days);

  const people = everyone.slice(0, PROBING_PEOPLE);
  await muster.db.query('UPDATE identity.authenticators SET last_step = NULL');
  await fetchTokens(muster, people);
  await checkOutAll(muster, people);
  const probing = startProbes(muster, people);
  muster.defer(probing.stop);
  const seconds = 10 * options.seconds;
  // To warm up.
  await sleep(500 * seconds);
  const { probes: calm } = await probing.during(() => sleep(2000 * seconds));

  const json = { calm: { errors: faultsOf(calm), probes: calm } };
  for (const [name, row] of Object.entries(rows)) {
    json[name] = await measureRow(probing, row, calm, seconds);
  }
  const [latencies, work] = [{}, {}];
  for (const [name, { probes, ...figures }] of Object.entries(json)) {
    work[name] = figures;
    for (const kind in probes) latencies[`${name}: ${kind}`] = probes[kind];
  }
  return { json, tables: [latencies, work] };
}
