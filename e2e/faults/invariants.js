// What must hold during and after every fault.
import { expect } from 'vitest';
import { codeOf, stepNow, succeeded, WRONG_CODE } from './staff.js';
import { until } from './until.js';

const readinessOf = async ({ send }) => (await send('GET', '/readyz')).status;

export const allAnswer = (processes, status) =>
  until(async () => {
    for (const each of processes) expect(await readinessOf(each), each.name).toBe(status);
  });

/** Until each says that it is not ready, and why. */
export const allBlame = (processes, cause) =>
  until(async () => {
    for (const { send, name } of processes) {
      expect(await send('GET', '/readyz'), name).toMatchObject({ status: 503, body: { cause } });
    }
  });

/** The first answer that is not an outage. */
export const answerTo = (send) =>
  until(async () => {
    const response = await send();
    expect([0, 503], response.text).not.toContain(response.status);
    return response;
  });

export function createInvariants(cluster, staff, load) {
  /** Sent again and again, through the fault, and never to be accepted. */
  const refusals = [];
  load.addLoop(100, refusals, async ({ what, send, status }) =>
    load.recordAnswer(what, await send(), ...status),
  );

  /** Revokes a session, spends codes and locks a person out. Gives the check that this has held. */
  async function revokeSpendAndLock() {
    const [leaver, guesser] = await staff.createPeople(2);
    const [revoked, kept, locked] = await Promise.all([leaver, leaver, guesser].map(staff.signIn));
    const spentStep = stepNow() + 1;
    const spent = codeOf(leaver, spentStep);
    succeeded(await staff.stepUp(revoked, spent));
    const redeemed = await staff.authorize(await staff.logIn(leaver));
    succeeded(await staff.redeem(redeemed));
    await staff.signOut(revoked);
    for (const { send } of cluster.attendances) {
      await until(async () => succeeded(await staff.status(revoked, send), 401));
    }
    for (let tries = 0; tries < 3; tries++) succeeded(await staff.stepUp(locked, WRONG_CODE), 401);

    const refused = (what, status, replicas, send) =>
      replicas.map((replica) => ({ what, status, send: () => send(replica.send) }));
    const { idps, attendances } = cluster;
    const during = [
      refused('a revoked token', [401], attendances, (via) => staff.status(revoked, via)),
      refused('a revoked session', [401], idps, (via) => staff.stepUp(revoked, spent, via)),
      refused('a revoked refresh token', [400], idps, (via) => staff.refresh(revoked, via)),
      // Once its time has passed, a spent code is just a wrong one.
      refused('a spent code', [410, 401, 429], idps, (via) => staff.stepUp(kept, spent, via)),
      refused('a locked person', [429], idps, (via) => staff.stepUp(locked, codeOf(locked), via)),
    ].flat();
    refusals.splice(0, Infinity, ...during);
    // Only afterwards: the first reuse ends the grant, and any further one would prove nothing.
    const after = refused('a redeemed code', [400], idps, (via) => staff.redeem(redeemed, via));

    return async () => {
      for (const { what, send, status } of [...during, ...after]) {
        const answer = await answerTo(send);
        expect(status, `${what}: ${answer.text}`).toContain(answer.status);
      }
      await until(async () => expect(await cluster.smtp.all(locked.email)).not.toEqual([]));
    };
  }

  async function serviceReturns() {
    await allAnswer(cluster.processes, 200);
    const { punches, stepUps } = load.counts;
    await until(() => {
      if (load.unexpected.length > 0) return;
      expect(load.counts.punches).toBeGreaterThan(punches + 10);
      expect(load.counts.stepUps).toBeGreaterThan(stepUps);
    });
    expect(load.unexpected).toEqual([]);
  }

  /** The load goes on, so the database may also hold a punch that is not yet acknowledged. */
  async function punchesAreKeptOnce() {
    const acknowledged = load.people.map(({ punches }) => punches.length);
    const facts = await cluster.postgres.query(
      'SELECT person_id AS id, remarks FROM attendance.facts ORDER BY seq',
    );
    for (const [index, { id, punches, pending }] of load.people.entries()) {
      const stored = facts.filter((fact) => fact.id === id).map(({ remarks }) => remarks);
      const length = Math.max(stored.length, acknowledged[index]);
      expect(stored).toEqual([...punches, pending].slice(0, length));
    }
  }

  /** A code that is asked for again is mailed again, so two messages may read alike. */
  async function mailArrives() {
    for (const { email, mails } of load.people.map((person) => ({ ...person }))) {
      await until(async () =>
        expect((await cluster.smtp.all(email)).length, email).toBeGreaterThanOrEqual(mails),
      );
    }
    const dropped = "SELECT recipient, reply FROM identity.mails WHERE state = 'dropped'";
    expect(await cluster.postgres.query(dropped)).toEqual([]);
  }

  return {
    punchesAreKeptOnce,
    /** Runs a fault, and checks every invariant. */
    async holdThrough(fault) {
      const checkStillRefused = await revokeSpendAndLock();
      await fault();
      await serviceReturns();
      await checkStillRefused();
      await punchesAreKeptOnce();
      await mailArrives();
      expect(load.unexpected).toEqual([]);
    },
  };
}
