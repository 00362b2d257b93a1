// What the portal costs each service: entering it with a session at the IdP, and its home page.
import { cookieOf, openCompany } from './company.js';
import { addHistory } from './history.js';
import { openMuster } from './muster.js';
import { cpuOf } from './processes.js';

const SERVICES = ['portal', 'idp', 'attendance'];
const AT_ONCE = 16;

/** Follows redirects as a browser does, and keeps the cookies that it is given. */
async function visit(person, address) {
  for (let url = new URL(address); ;) {
    const Cookie = [cookieOf(person).Cookie, ...person.cookies.values()].join('; ');
    const response = await fetch(url, { redirect: 'manual', headers: { Cookie } });
    const page = await response.text();
    for (const line of response.headers.getSetCookie()) {
      person.cookies.set(line.split('=')[0], line.split(';')[0]);
    }
    const next = response.headers.get('location');
    if (next) url = new URL(next, url);
    else if (response.ok && page.includes('Check in')) return;
    else
      throw new Error(`${url.pathname} answered ${response.status}, and not with the home page.`);
  }
}

async function visitAll(muster, people) {
  const pids = [...SERVICES.map((name) => muster[name].pid), ...(await muster.backends())];
  const [before, started] = [pids.map(cpuOf), performance.now()];
  const waiting = people.values();
  const workers = Array.from({ length: AT_ONCE }, async () => {
    for (const person of waiting) await visit(person, muster.portalUrl);
  });
  await Promise.all(workers);
  const costs = pids.map((pid, index) => (cpuOf(pid) - before[index] || 0) / people.length);
  return {
    rate: people.length / ((performance.now() - started) / 1000),
    ...Object.fromEntries(SERVICES.map((name) => [`${name}CpuMs`, costs.shift()])),
    databaseCpuMs: costs.reduce((sum, ms) => sum + ms, 0),
  };
}

export async function measurePortal(options) {
  const muster = await openMuster(options);
  await muster.start('idp', 'attendance', 'portal');
  const everyone = await openCompany(muster, options.people ?? 2000);
  await addHistory(muster, 14);
  const people = everyone.map((person) => ({ ...person, cookies: new Map() }));
  await visitAll(muster, people.splice(0, people.length / 2));
  const rows = { firstVisit: await visitAll(muster, people), home: await visitAll(muster, people) };
  return { json: rows, tables: [rows] };
}
