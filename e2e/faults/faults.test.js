import { decodeProtectedHeader } from 'jose';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { startCluster } from './cluster.js';
import { startLoad } from './load.js';
import { allAnswer, allBlame, answerTo, createInvariants } from './invariants.js';
import { PRIMARY_NAME } from './redis.js';
import { codeOf, createStaff, succeeded, WRONG_CODE } from './staff.js';
import { until } from './until.js';

const cleanUps = [];
let cluster, staff, load, invariants;

function showErrors() {
  for (const { name, log } of cluster.processes)
    console.error(
      `${name}\n${log()
        .replace(/,"stack":\[.*\]/g, '')
        .slice(-3000)}`,
    );
}

beforeAll(async () => {
  cluster = await startCluster((cleanUp) => cleanUps.unshift(cleanUp));
});
beforeEach(({ onTestFailed }) => onTestFailed(showErrors));
afterAll(async () => {
  await load?.stop();
  for (const cleanUp of cleanUps) await cleanUp();
});

async function newSession({ steppedUp = false } = {}) {
  const session = await staff.signIn((await staff.createPeople(1))[0]);
  if (steppedUp) succeeded(await staff.stepUp(session, codeOf(session)));
  return session;
}

/** Waits until requests of the load have failed. */
async function untilOutage() {
  const { outages } = load.counts;
  await until(() => expect(load.counts.outages).toBeGreaterThan(outages + 3));
}

const metricAbove = (replica, name, value) =>
  until(async () => expect(await replica.metric(name)).toBeGreaterThan(value));

const muster = async (...args) => {
  const { status, stdout, stderr } = await cluster.cli(args);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
};

const diagnosis = async () => (await cluster.cli(['doctor'])).stdout;

/** What a guesser can tell from the answers to a wrong password and to the right one. */
async function answersToGuesses({ username: identifier, password }) {
  const guess = async (password) => {
    const json = { identifier, password };
    const { status, code } = await cluster.idps[0].send('POST', '/api/v1/auth/login', { json });
    return `${status} ${code}`;
  };
  const wrong = new Set();
  for (let tries = 0; tries < 12; tries++) wrong.add(await guess('not the password'));
  return { wrong: [...wrong], right: await guess(password) };
}

it('replicas that start together on an empty database all come up, with one set of keys', async () => {
  await allAnswer(cluster.processes, 200);
  // nginx skips a replica that refused a connection, until `fail_timeout` is over.
  await until(async () => succeeded(await cluster.idp('GET', '/readyz')));
  const keysOf = async ({ send }) => succeeded(await send('GET', '/oauth/jwks')).body.keys;
  expect(await keysOf(cluster.idps[0])).toEqual(await keysOf(cluster.idps[1]));
  staff = await createStaff(cluster);
});

describe('races across replicas', () => {
  /** Sends them all at once, to each replica in turn, and counts the answers by status. */
  async function race(count, replicas, send) {
    const turns = Array.from({ length: count }, (_, turn) => replicas[turn % replicas.length]);
    const answers = await Promise.all(turns.map((replica) => send(replica.send)));
    const tally = {};
    for (const { status } of answers) tally[status] = (tally[status] ?? 0) + 1;
    return { tally, answers };
  }

  it('of 50 step-ups with one code, one passes', async () => {
    const session = await newSession();
    const code = codeOf(session);
    const { tally } = await race(50, cluster.idps, (via) => staff.stepUp(session, code, via));
    expect(tally).toEqual({ 200: 1, 410: 49 });
  });

  it('of 50 wrong codes, three are judged', async () => {
    const guesser = await newSession();
    const { tally } = await race(50, cluster.idps, (via) => staff.stepUp(guesser, WRONG_CODE, via));
    expect(tally).toEqual({ 401: 3, 429: 47 });
    await until(async () => expect(await cluster.workers[0].metric('muster_outbox_jobs')).toBe(0));
    expect(await cluster.smtp.all(guesser.email)).toHaveLength(1);
  });

  it('of 20 redemptions of one code, at most one gives tokens, which then die', async () => {
    const code = await staff.authorize(await staff.logIn((await staff.createPeople(1))[0]));
    const { tally, answers } = await race(20, cluster.idps, (via) => staff.redeem(code, via));
    expect([{ 200: 1, 400: 19 }, { 400: 20 }]).toContainEqual(tally);
    for (const { body } of answers.filter(({ status }) => status === 200)) {
      const session = { token: body.access_token, refreshToken: body.refresh_token };
      succeeded(await staff.refresh(session), 400);
      for (const { send } of cluster.attendances) {
        await until(async () => succeeded(await staff.status(session, send), 401));
      }
    }
  });

  it('of 50 check-ins by one person, one is recorded', async () => {
    const session = await newSession({ steppedUp: true });
    const { tally } = await race(50, cluster.attendances, (via) =>
      staff.punch(session, 'in', { via }),
    );
    expect(tally).toEqual({ 201: 1, 409: 49 });
    const stored = 'SELECT kind FROM attendance.facts WHERE person_id = $1';
    expect(await cluster.postgres.query(stored, [session.id])).toEqual([{ kind: 'in' }]);
  });
});

it('serves metrics on their own port, and on no other', async () => {
  const { idps, attendances, portal } = cluster;
  const counted = (method, route, status) =>
    `muster_request_duration_seconds_count{service="idp",method="${method}",route="${route}",status="${status}"}`;
  expect(await idps[0].metric(counted('PUT', '/api/v1/auth/otp', 410))).toBeGreaterThanOrEqual(24);
  expect(await idps[0].metric(counted('POST', '/oauth/token', 400))).toBeGreaterThanOrEqual(9);
  expect(await idps[0].metric('muster_hashing_queue')).toBe(0);
  expect(await portal.metric('process_resident_memory_bytes')).toBeGreaterThan(0);
  for (const { send } of [idps[0], attendances[0], portal]) {
    expect((await send('GET', '/metrics')).text).not.toContain('# HELP');
  }
});

describe('under load, nothing is lost, doubled or let back in when', () => {
  beforeAll(async () => {
    load = await startLoad(staff);
    invariants = createInvariants(cluster, staff, load);
  });

  it('replicas are stopped in order', () =>
    invariants.holdThrough(async () => {
      const [idp, attendance] = [cluster.idps[0], cluster.attendances[0]];
      const stopping = [idp, attendance, cluster.portal];
      const session = await newSession({ steppedUp: true });
      let ends;
      async function meanwhile() {
        ends = Promise.all(stopping.map((each) => each.stop('SIGTERM')));
        await allAnswer([attendance], 0);
      }
      // A request that is under way when the port closes is still answered.
      succeeded(await staff.punch(session, 'in', { via: attendance.send, meanwhile }), 201);
      expect((await ends).map(({ status }) => status)).toEqual([0, 0, 0]);
      for (const each of stopping) each.start();
    }));

  it('a replica of each service and both workers are killed, one in the middle of a job', () =>
    invariants.holdThrough(async () => {
      const victims = [cluster.idps[1], cluster.attendances[1], ...cluster.workers];
      cluster.toSmtp.partition();
      await until(() => expect(cluster.toSmtp.blackholed()).toBeGreaterThan(0));
      await Promise.all(victims.map((each) => each.stop('SIGKILL')));
      cluster.toSmtp.heal();
      const { punches, stepUps } = load.counts;
      await until(() => {
        expect(load.counts.punches).toBeGreaterThan(punches + 10);
        expect(load.counts.stepUps).toBeGreaterThan(stepUps);
      });
      for (const each of victims) each.start();
    }));

  it('Redis is emptied', () => invariants.holdThrough(() => cluster.redis.call('FLUSHALL')));

  it('Redis is full', async () => {
    const [victim] = await staff.createPeople(1);
    await invariants.holdThrough(async () => {
      await cluster.redis.call('CONFIG', 'SET', 'maxmemory', '1');
      await allBlame(cluster.processes, 'redis_full');
      const { wrong, right } = await answersToGuesses(victim);
      expect(wrong).toContain(right);
      expect(await diagnosis()).toMatch(/FAIL +Redis +Redis is full. Raise its maxmemory/);
      await cluster.redis.call('CONFIG', 'SET', 'maxmemory', '0');
    });
  });

  it('Redis restarts from an old snapshot', async () => {
    await cluster.redis.call('SAVE');
    await invariants.holdThrough(async () => {
      await cluster.redis.kill();
      await allBlame(cluster.processes, 'redis_unreachable');
      await cluster.redis.start();
    });
  });

  it('the primary of Redis vanishes, and Sentinel promotes a replica', async () => {
    const { redis: old, sentinel } = cluster;
    const next = await cluster.addRedis(old);
    await until(async () =>
      expect(await old.call('INFO', 'replication')).toContain('state=online'),
    );
    await sentinel.call('SENTINEL', 'RESET', PRIMARY_NAME);
    await invariants.holdThrough(async () => {
      await until(async () => {
        const replicas = await sentinel.call('SENTINEL', 'REPLICAS', PRIMARY_NAME);
        expect(replicas.flat().join(' ')).toContain('master-link-status ok');
      });
      old.freeze();
      await sentinel.call('SENTINEL', 'SET', PRIMARY_NAME, 'down-after-milliseconds', 2000);
      await until(async () => expect((await next.call('ROLE'))[0]).toBe('master'));
      cluster.redis = next;
    });

    // Mail and revocations get through without Redis too, so its use is checked here.
    const channel = 'muster:idp:events';
    await until(async () =>
      expect(await next.call('PUBSUB', 'NUMSUB', channel)).toEqual([channel, 3]),
    );
    await next.call('DEL', 'muster:idp:jobs:urgent-mail:events');
    await until(async () => {
      const events = await next.call('XRANGE', 'muster:idp:jobs:urgent-mail:events', '-', '+');
      expect(events.flat(2)).toContain('completed');
    });
  });

  it("PostgreSQL's disk is full", () =>
    invariants.holdThrough(async () => {
      // So that none falls due meanwhile: a checkpoint that fails is a crash.
      await cluster.postgres.query('CHECKPOINT');
      await cluster.disk.fill();
      await allBlame([...cluster.idps, ...cluster.attendances], 'database_disk_full');
      await untilOutage();
      // A new connection fails too when PostgreSQL happens to be due to rewrite its catalogue cache.
      expect(await diagnosis()).toMatch(
        /FAIL +identity database +(Cannot open .*init file\. )?The database's disk is full/,
      );
      await cluster.disk.free();
    }));

  it('PostgreSQL crashes and restarts', () =>
    invariants.holdThrough(async () => {
      await cluster.postgres.crash();
      await untilOutage();
      const stranded = [...cluster.idps, ...cluster.attendances, ...cluster.workers];
      await allBlame(stranded, 'database_unreachable');
      succeeded(await cluster.idps[0].send('GET', '/healthz'));
      await metricAbove(cluster.idps[0], 'muster_feed_lag_seconds', 0.5);
      await cluster.postgres.start();
    }));

  it('PostgreSQL fails over, and the old primary lives on read-only', async () => {
    const old = cluster.postgres;
    const standby = await cluster.addPostgres(old);
    await old.set('synchronous_standby_names', '*');
    const replication = 'SELECT sync_state FROM pg_stat_replication';
    await until(async () => expect(await old.query(replication)).toEqual([{ sync_state: 'sync' }]));
    await invariants.holdThrough(async () => {
      await old.set('default_transaction_read_only', 'on');
      await allBlame([...cluster.idps, ...cluster.attendances], 'database_read_only');
      await standby.promote();
      cluster.toDatabase.rerouteTo(standby.port);
      cluster.postgres = standby;
    });
    await old.crash();
  });

  it('every connection to PostgreSQL goes silent', () =>
    invariants.holdThrough(async () => {
      // The feed need not lag: its next read may open a new connection, and that one works.
      const noticed = () => cluster.idps[0].log().split('The database has gone silent.').length;
      const before = noticed();
      cluster.toDatabase.blackhole();
      await until(() => expect(noticed()).toBeGreaterThan(before));
    }));

  it('the mail server is down', () =>
    invariants.holdThrough(async () => {
      await cluster.smtp.stop();
      await metricAbove(cluster.workers[0], 'muster_outbox_retrying_jobs', 0);
      await allAnswer(cluster.idps, 200);
      await cluster.smtp.start();
    }));

  it('the attendance service is cut off from the IdP', () =>
    invariants.holdThrough(async () => {
      const session = await newSession({ steppedUp: true });
      cluster.toIssuer.partition();
      await staff.signOut(session);
      async function failsClosed(replica) {
        await metricAbove(replica, 'muster_feed_lag_seconds', 2);
        await allBlame([replica], 'idp_unreachable');
        succeeded(await staff.punch(session, 'in', { via: replica.send }), 503);
      }
      await Promise.all(cluster.attendances.map(failsClosed));
      cluster.toIssuer.heal();
      await allAnswer(cluster.attendances, 200);
      for (const { send } of cluster.attendances) {
        await until(async () => succeeded(await staff.status(session, send), 401));
      }
    }));

  it('the signing keys are rotated', () =>
    invariants.holdThrough(async () => {
      const session = await newSession();
      const old = { token: session.token };
      await muster('rotate-keys');
      succeeded(await staff.stepUp(session, codeOf(session)));
      expect(decodeProtectedHeader(session.token)).not.toEqual(decodeProtectedHeader(old.token));
      for (const { send } of cluster.attendances) {
        for (const each of [old, session])
          succeeded(await answerTo(() => staff.status(each, send)));
      }
    }));
});

it('leaves records that verify', async () => {
  await load.stop();
  await invariants.punchesAreKeptOnce();
  await muster('verify');
  console.log(load.counts);
});

it('refuses everywhere what revoked keys have signed, and keeps the session', async () => {
  const session = await newSession();
  await muster('rotate-keys', '--revoke');
  const { access_token: token } = succeeded(await staff.refresh(session)).body;
  for (const { send } of cluster.attendances) {
    await until(async () => succeeded(await staff.status(session, send), 401));
    await until(async () => succeeded(await staff.status({ token }, send)));
  }
});
