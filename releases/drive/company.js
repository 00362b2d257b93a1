import { readFileSync } from 'node:fs';

const byKey = (list, key) => Object.fromEntries(list.map((entry) => [entry[key], entry]));

/** The people and apps of a recording's apply file, by username and by client id. */
export function readCompany(file) {
  const { people, apps } = JSON.parse(readFileSync(file, 'utf8'));
  return { file, people: byKey(people, 'username'), apps: byKey(apps, 'clientId') };
}

/** Starts an empty Muster with that company. Some answers depend on the day, so it is a fixed one. */
export async function startWith(muster, company) {
  muster.setClock('2026-03-04T09:00:00Z');
  await muster.start();
  await muster.command(['apply', company.file]);
}
