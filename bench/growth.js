// The same requests, one at a time, to a company and to one ten times its size.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  freshProofs,
  cookieOf,
  fetchTokens,
  OFFICE_SIZE,
  openCompany,
  wordFor,
} from './company.js';
import { bearer, openConnection } from './connection.js';
import { addHistory } from './history.js';
import { median, percentile } from './load.js';
import { openMuster } from './muster.js';
import { memoryOf } from './processes.js';
import { checkIn, checkOut, checkOutAll, status } from './requests.js';

const MAX_SAMPLES = 150;

const lastMonth = new Date(new Date().setUTCDate(0)).toISOString().slice(0, 7);
const MONTH = `filter[month]=${lastMonth}`;

const asHr = (path) => (person, hr) => [
  'attendance',
  { path: `/api/v1/${path.replace('WORD', person.word)}`, headers: bearer(hr.accessToken) },
];
const asAdmin = (path, more) => (person, admin) => [
  'idp',
  {
    path: `/api/v1/${path.replace('WORD', person.word).replace('ID', person.id)}`,
    headers: { ...cookieOf(admin), 'X-Requested-With': 'bench' },
    ...more,
  },
];

/** Each gives a service and a request, for a person of the sample and the admin. */
const PAGES = {
  'check-in': (person) => ['attendance', checkIn(person)],
  'check-out': (person) => ['attendance', checkOut(person)],
  'own punches': (person) => ['attendance', { ...status(person), path: '/api/v1/attendances/me' }],
  'all punches': asHr('attendances'),
  'punches by name': asHr('attendances?filter[search]=WORD'),
  timesheets: asHr(`timesheets?${MONTH}`),
  'timesheets by name': asHr(`timesheets?${MONTH}&filter[search]=WORD`),
  board: asHr('board'),
  exceptions: asHr('exceptions'),
  departments: asHr('departments'),
  'attendance audit log': asHr('audit'),
  'staff by name': asHr('people?filter[search]=WORD'),
  people: asAdmin('users'),
  'people by name': asAdmin('users?filter[search]=WORD'),
  groups: asAdmin('groups'),
  sessions: asAdmin('sessions'),
  'audit log': asAdmin('audit'),
  'end sessions': asAdmin('users/ID/sessions', { method: 'DELETE', status: 204 }),
};

/** These go through everyone that they cover. */
const FULL_SCANS = {
  [`month of ${OFFICE_SIZE} people`]: asHr(`timesheets/summary?${MONTH}&filter[site]=office`),
  [`month end of ${OFFICE_SIZE} people`]: asHr(`sites/office/months/${lastMonth}`),
  overview: asAdmin('overview'),
  'company totals': asHr(`timesheets/summary?${MONTH}`),
  'board counts': asHr('board/counts'),
};

async function openSized(options, size) {
  const muster = await openMuster({ ...options, keep: options.keep && `${options.keep}_${size}` });
  await muster.start('idp', 'attendance');
  const everyone = await openCompany(muster, size);
  await addHistory(muster, options.days);
  return { muster, everyone, size };
}

async function signInSample({ muster, everyone, size }, count) {
  const sample = Array.from({ length: count }, (_, turn) => {
    const index = 1 + Math.floor((turn * (size - 1)) / count);
    return { ...everyone[index], word: wordFor(index) };
  });
  const [admin] = everyone;
  /** A slow disk can make a run outlast a proof and its tokens. */
  async function renew(people) {
    const text = 'UPDATE identity.sessions SET proofs = $2 WHERE person_id = ANY ($1)';
    await muster.db.query(text, [people.map(({ id }) => id), freshProofs()]);
    await fetchTokens(muster, people);
  }
  await muster.db.query('VACUUM ANALYZE identity.sessions');
  await renew([admin, ...sample]);
  await checkOutAll(muster, sample);
  const connections = {
    idp: openConnection(muster.idp.port),
    attendance: openConnection(muster.attendance.port),
  };
  muster.defer(() => Object.values(connections).forEach(({ close }) => close()));

  async function time(requestOf, turn) {
    const [service, request] = requestOf(sample[turn], admin);
    const started = performance.now();
    await connections[service].sendOrThrow(request);
    return performance.now() - started;
  }
  return { muster, admin, time, renew: () => renew([admin]) };
}

/** The companies take turns, and the first third of the turns only warms up. */
async function compare(companies, requestOf, turns) {
  const times = companies.map(() => []);
  for (const { renew } of companies) await renew();
  for (let turn = 0; turn < turns; turn += 1) {
    for (const [index, { time }] of companies.entries()) {
      times[index].push(await time(requestOf, turn));
    }
  }
  const [smallMs, largeMs] = times.map((all) => median(all.slice(Math.floor(turns / 3))));
  return { smallMs, largeMs, ratio: largeMs / smallMs };
}

/** A month's CSV of everyone, while another caller keeps asking for their status. */
async function measureExport({ muster, admin, time, renew }) {
  await renew();
  const { port, pid } = muster.attendance;
  const result = { seconds: 0, megabytes: 0, beforeMb: memoryOf(pid), peakMb: 0 };
  async function download() {
    const started = performance.now();
    const url = `http://127.0.0.1:${port}/api/v1/timesheets/export?${MONTH}&format=csv`;
    const response = await fetch(url, { headers: bearer(admin.accessToken) });
    if (!response.ok) throw new Error(await response.text());
    for await (const chunk of response.body) result.megabytes += chunk.length / 1e6;
    result.seconds = (performance.now() - started) / 1000;
  }
  const waits = [];
  const downloading = download().then(() => true);
  do {
    waits.push(await time(() => ['attendance', status(admin)], 0));
    result.peakMb = Math.max(result.peakMb, memoryOf(pid));
  } while (!(await Promise.race([downloading, sleep(20)])));
  return { ...result, othersP99Ms: percentile(waits, 0.99), othersMaxMs: Math.max(...waits) };
}

export async function measureGrowth(options) {
  const { people = 1000, only } = options;
  const opened = [await openSized(options, people), await openSized(options, 10 * people)];
  const count = Math.min(MAX_SAMPLES, people - 1);
  const companies = [];
  for (const company of opened) companies.push(await signInSample(company, count));

  const wanted = (name) => !only || only.includes(name);
  const [pages, exports] = [{}, {}];
  for (const [name, requestOf] of Object.entries({ ...PAGES, ...FULL_SCANS })) {
    if (wanted(name)) pages[name] = await compare(companies, requestOf, name in PAGES ? count : 3);
  }
  for (const [index, company] of wanted('export') ? companies.entries() : []) {
    exports[`export of ${opened[index].size}`] = await measureExport(company);
  }
  return { json: { ...pages, ...exports }, tables: [pages, exports] };
}
