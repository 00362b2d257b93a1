import { readFileSync } from 'node:fs';

const byKey = (list, key) => Object.fromEntries(list.map((entry) => [entry[key], entry]));

/** The people and apps of a recording's apply file, by username and by client id. */
export function readCompany(file) {
  const { people, apps } = JSON.parse(readFileSync(file, 'utf8'));
  return { file, people: byKey(people, 'username'), apps: byKey(apps, 'clientId') };
}
