// The latency of other requests while a service is saturated, or does bulk work.
import { setTimeout as sleep } from 'node:timers/promises';
import { measureBulk } from './bulk.js';
import { cookieOf, fetchTokens, openCompany } from './company.js';
import { openConnection } from './connection.js';
import { cycle, drive, forSeconds, map, onConnections, spread } from './load.js';
import { withoutErrors } from './load.js';
import { openMuster } from './muster.js';
import { clientCredentials, refresh, signIn, status } from './requests.js';

/** More than the IdP's hashing queue holds. */
const BURST = 700;

/** From a sign-out to the first refusal of its token, with both services under full load. */
async function measureRevocation({ idp, attendance }, people, seconds) {
  const leavers = people.splice(0, people.length / 2);
  const [atIdp, atService] = [openConnection(idp.port), openConnection(attendance.port)];
  const load = (server, request) =>
    drive(server.port, forSeconds(seconds, map(cycle(people), request)));

  async function revoke(person) {
    await atService.sendOrThrow(status(person));
    const started = performance.now();
    const headers = { ...cookieOf(person), 'X-Requested-With': 'bench' };
    async function untilRefused() {
      let answer;
      do answer = await atService.send(status(person));
      while (answer.status === 200 && performance.now() - started < 10_000);
      if (answer.status !== 401) throw new Error(`A revoked token got ${answer.status}.`);
      return performance.now() - started;
    }
    const request = { method: 'POST', path: '/api/v1/auth/logout', headers, status: 204 };
    const untilAnswered = () => atIdp.sendOrThrow(request).then(() => performance.now() - started);
    const [refused, answered] = await Promise.all([untilRefused(), untilAnswered()]);
    return { fromRequest: refused, fromAnswer: Math.max(0, refused - answered) };
  }

  async function revokeAll() {
    const times = [];
    for (const person of forSeconds(seconds, leavers)) times.push(await revoke(person));
    return times;
  }
  const [times, ...loads] = await Promise.all([
    revokeAll(),
    load(attendance, status),
    load(idp, refresh),
  ]).finally(() => [atIdp, atService].forEach(({ close }) => close()));
  const otherRate = loads.reduce((sum, result) => sum + withoutErrors(result).rate, 0);
  const since = (moment) => ({ ...spread(times.map((time) => time[moment])), otherRate });
  return { revocation: since('fromRequest'), revocationFromAnswer: since('fromAnswer') };
}

async function measureSaturation({ idp, attendance }, people, seconds) {
  const counts = { signedIn: 0, shed: 0, errors: 0, longestWaitMs: 0 };
  async function signInOnce(person, connection) {
    const started = performance.now();
    const answer = await connection.send(signIn(person));
    counts[{ 200: 'signedIn', 503: 'shed' }[answer.status] ?? 'errors'] += 1;
    counts.longestWaitMs = Math.max(counts.longestWaitMs, performance.now() - started);
    await sleep(1000 * Number(/^retry-after: (\d+)/im.exec(answer.head)?.[1] ?? 0));
  }

  async function probe(server, request) {
    // The burst arrives in one instant, and that is not what is measured here.
    await sleep(Math.min(seconds * 100, 2000));
    const times = [];
    const connection = openConnection(server.port);
    for (const person of forSeconds(0.9 * seconds, cycle(people))) {
      const [started, asked] = [performance.now(), request(person)];
      const answer = await connection.sendOrThrow(asked);
      times.push(performance.now() - started);
      asked.onAnswer?.(answer);
      await sleep(20);
    }
    connection.close();
    return spread(times);
  }

  const crowd = Math.min(BURST, people.length);
  const [tokens, refreshes, statuses] = await Promise.all([
    probe(idp, clientCredentials),
    probe(idp, refresh),
    probe(attendance, status),
    onConnections(idp.port, forSeconds(seconds, cycle(people)), signInOnce, crowd),
  ]);
  return { counts, others: { clientCredentials: tokens, refresh: refreshes, status: statuses } };
}

const CASES = 'revocation crowd punches totals approvals workbook calendar people'.split(' ');

async function measureLoad(muster, options, isWanted) {
  if (!isWanted('revocation') && !isWanted('crowd')) return { json: {}, tables: [] };
  const people = await openCompany(muster, options.people);
  await fetchTokens(muster, people);
  await muster.db.query('ANALYZE');
  const seconds = 10 * options.seconds;
  await drive(muster.attendance.port, people.map(status));
  const tables = isWanted('revocation') ? [await measureRevocation(muster, people, seconds)] : [];
  if (isWanted('crowd')) {
    const { counts, others } = await measureSaturation(muster, people, seconds);
    tables.push({ signIns: counts }, others);
  }
  return { json: Object.assign({}, ...tables), tables };
}

export async function measurePressure(given) {
  const options = { people: 2000, only: CASES, ...given };
  const unknown = options.only.find((name) => !CASES.includes(name));
  if (unknown) throw new Error(`There is no case ${unknown}, only ${CASES.join(', ')}.`);
  const isWanted = (name) => options.only.includes(name);
  const muster = await openMuster(options);
  await muster.start('idp', 'attendance');
  const load = await measureLoad(muster, options, isWanted);
  const bulk = await measureBulk(muster, options, isWanted);
  return { json: { ...load.json, ...bulk.json }, tables: [...load.tables, ...bulk.tables] };
}
