// Has the release write each kind of stored data, and gives the files of the recording.
import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eventually, freePorts, httpClient, smtpMailbox } from '@muster/test-kit';
import { decodeJwt } from 'jose';
import { expectOk, installMuster } from '../drive/muster.js';
import { signIn, tokensFor } from '../drive/sign-in.js';
import { playStory } from './story.js';

const masterKey = 'a-sample-master-key-that-guards-nothing';
const operatorToken = 'a-sample-operator-token-that-guards-nothing';

const outputOf = (program, args) => execFileSync(program, args, { maxBuffer: Infinity });

/** Plain statements, less the lines that only psql or a newer PostgreSQL takes. */
const dump = (url) =>
  outputOf('pg_dump', ['--inserts', '--no-owner', '--no-privileges', url])
    .toString()
    .replace(/^(\\(un)?restrict |SET transaction_timeout ).*\n/gm, '');

/** With no worker, a job stays the kind that it was queued as. */
async function serveWithoutJobs(muster) {
  const web = muster.spawn(['serve', 'idp', '--role', 'web']);
  await eventually(async () => expectOk(await httpClient(muster.urls.idp).get('/readyz')));
  return web;
}

/** Nothing calls this address: no job runs here, and the test puts its own in the dump. */
async function queueLogout(muster, { people, apps }) {
  const web = await serveWithoutJobs(muster);
  const uri = 'https://wiki.example.com/back-channel';
  const json = { apps: [{ ...apps.wiki, backchannelLogoutUri: uri }] };
  const operator = httpClient(muster.urls.idp);
  expectOk(await operator.post('/api/v1/operator/apply', { token: operatorToken, json }));

  const browser = await signIn(muster, people.pia);
  const { sub, sid, aud } = decodeJwt((await tokensFor(muster, browser, apps.wiki)).id_token);
  expectOk(await browser.post('/api/v1/auth/logout'));
  await web.stop();
  return { uri, claims: { sub, sid, aud } };
}

export async function recordDatabase(command, company) {
  const env = { MUSTER_MASTER_KEY: masterKey, MUSTER_OPERATOR_TOKEN: operatorToken };
  const muster = await installMuster({ command, env });
  try {
    const holdJobs = (launcher) => launcher.stop().then(() => serveWithoutJobs(muster));
    const expected = await playStory(muster, company, { mailServer: muster.mailbox, holdJobs });
    await muster.command(['backup', 'backup']);
    // After the backup, in which the app's address could not be replaced.
    const logout = await queueLogout(muster, company);
    const endedAt = new Date(muster.now());
    return {
      'database.json': JSON.stringify({ ...expected, masterKey, logout, endedAt }),
      'database.sql': dump(muster.env.DATABASE_URL),
      backup: await readFile(join(muster.folder, 'backup')),
    };
  } finally {
    await muster.dispose();
  }
}

export async function recordDataFolder(command, company) {
  const mailbox = await smtpMailbox(await freePorts());
  const muster = await installMuster({ command, embedded: true, env: { SMTP_URL: mailbox.url } });
  try {
    const options = { mailServer: mailbox, holdJobs: (launcher) => launcher };
    const expected = await playStory({ ...muster, mailbox }, company, options);
    const flags = ['--create', '--sort=name', '--owner=0', '--group=0', '--exclude=./run'];
    return {
      'data-folder.json': JSON.stringify(expected),
      'data-folder.tar': outputOf('tar', [...flags, '-C', muster.env.MUSTER_DATA_DIR, '.']),
    };
  } finally {
    await Promise.all([muster.dispose(), mailbox.stop()]);
  }
}
