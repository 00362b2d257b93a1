// Has the release write each kind of stored data, and gives the files of the recording.
import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eventually, freePorts, httpClient, smtpMailbox } from '@muster/test-kit';
import { expectOk, installMuster } from '../drive/muster.js';
import { playStory } from './story.js';

const masterKey = 'a-sample-master-key-that-guards-nothing';

const outputOf = (program, args) => execFileSync(program, args, { maxBuffer: Infinity });

/** Plain statements, less the lines that only psql or a newer PostgreSQL takes. */
const dump = (url) =>
  outputOf('pg_dump', ['--inserts', '--no-owner', '--no-privileges', url])
    .toString()
    .replace(/^(\\(un)?restrict |SET transaction_timeout ).*\n/gm, '');

export async function recordDatabase(command, company) {
  const muster = await installMuster({ command, env: { MUSTER_MASTER_KEY: masterKey } });

  /** With no worker, a job stays the kind that it was queued as. */
  async function holdJobs(launcher) {
    await launcher.stop();
    const env = { MUSTER_OPERATOR_TOKEN: 'a-sample-operator-token-that-guards-nothing' };
    const web = muster.spawn(['serve', 'idp', '--role', 'web'], env);
    await eventually(async () => expectOk(await httpClient(muster.urls.idp).get('/readyz')));
    return web;
  }

  try {
    const expected = await playStory(muster, company, { mailServer: muster.mailbox, holdJobs });
    await muster.command(['backup', 'backup']);
    return {
      'database.json': JSON.stringify({ masterKey, ...expected }),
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
