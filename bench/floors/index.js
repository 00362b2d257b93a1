import { availableParallelism } from 'node:os';
import argon2 from 'argon2';
import { APP, PASSWORD } from '../company.js';
import { cycle, drive, forSeconds, map } from '../load.js';
import { pathOf } from '../muster.js';
import { freePorts } from '../processes.js';
import { checkIn, clientCredentials, status } from '../requests.js';

/** As many verifications at once as there are cores for: more only compete for the CPU's cache. */
async function verifyHashes(hash, seconds) {
  const started = performance.now();
  let verified = 0;
  const workers = Array.from({ length: Math.min(availableParallelism(), 4) }, async () => {
    for (const password of forSeconds(seconds, cycle([PASSWORD]))) {
      if (await argon2.verify(hash, password)) verified += 1;
    }
  });
  await Promise.all(workers);
  return { rate: verified / ((performance.now() - started) / 1000), errors: [] };
}

/** Each floor runs for so many seconds, and gives its rate. */
export async function startFloors(muster, people) {
  async function start(name, settings, readyPath) {
    const port = await freePorts();
    const env = { NODE_ENV: 'production', PORT: String(port), ...settings };
    const args = [pathOf(`bench/floors/${name}.js`)];
    return muster.launch(name, { args, env, port, readyPath });
  }
  const { db, issuer } = muster;
  const koa = await start('koa', { DATABASE_URL: db.url, JWKS_URL: `${issuer}/oauth/jwks` });
  const client = { CLIENT_ID: APP.clientId, CLIENT_SECRET: APP.clientSecret };
  const provider = await start('provider', client, '/jwks');
  const { rows } = await db.query('SELECT password_hash FROM identity.people LIMIT 1');

  const over = (server, request) => ({
    server,
    run: (seconds) => drive(server.port, forSeconds(seconds, map(cycle(people), request))),
  });
  return {
    argon2: { run: (seconds) => verifyHashes(rows[0].password_hash, seconds) },
    insert: over(koa, checkIn),
    select: over(koa, status),
    provider: over(provider, clientCredentials),
  };
}
