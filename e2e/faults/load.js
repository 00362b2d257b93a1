import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, stepNow, succeeded } from './staff.js';

/** What a caller may meet while something is broken. A 500 is not among them. */
const OUTAGE = [0, 502, 503, 504];

const PEOPLE = 30;
const PUNCH_LOOPS = 3;

/** A steady, bounded load, which keeps its own record of what Muster has acknowledged. */
export async function startLoad(staff) {
  const people = [];
  for (const person of await staff.createPeople(PEOPLE)) {
    const session = { ...(await staff.signIn(person)), step: stepNow(), punches: [], mails: 0 };
    succeeded(await staff.stepUp(session, codeOf(session, session.step)));
    people.push(session);
  }
  const counts = { punches: 0, stepUps: 0, outages: 0 };
  const unexpected = [];
  const loops = [];
  let stopped = false;

  /** Says whether the answer is the first of those expected. */
  function recordAnswer(what, { status, text }, ...expected) {
    if (OUTAGE.includes(status)) counts.outages += 1;
    else if (!expected.includes(status)) unexpected.push(`${what}: ${status} ${text}`);
    return status === expected[0];
  }

  /** One request at a time, for each item in turn. The list may grow. */
  function addLoop(pauseMs, items, act) {
    async function run() {
      for (let turn = 0; !stopped; turn++) {
        if (items.length > 0) await act(items[turn % items.length]);
        await sleep(pauseMs);
      }
    }
    loops.push(run().catch((error) => unexpected.push(error.stack)));
  }

  // A punch with no answer is sent again under its key, as a well-made client would.
  async function punch(person) {
    const key = (person.pending ??= randomUUID());
    const [kind, status] = person.punches.length % 2 === 0 ? ['in', 201] : ['out', 200];
    const response = await staff.punch(person, kind, { remarks: key, 'idempotency-key': key });
    if (!recordAnswer('punch', response, status)) return;
    person.punches.push(key);
    person.pending = undefined;
    counts.punches += 1;
  }

  async function stepUp(person) {
    if (person.step > stepNow()) return;
    person.step = Math.max(person.step + 1, stepNow());
    // nginx repeats a PUT whose replica died, and the first try may have spent the code.
    const response = await staff.stepUp(person, codeOf(person, person.step));
    if (recordAnswer('step-up', response, 200, 410)) counts.stepUps += 1;
  }

  async function mailCode(person) {
    if (recordAnswer('mailed code', await staff.mailCode(person), 202, 429)) person.mails += 1;
  }

  for (let loop = 0; loop < PUNCH_LOOPS; loop++) {
    addLoop(
      100,
      people.filter((_, index) => index % PUNCH_LOOPS === loop),
      punch,
    );
  }
  // Each person has one code and one mail in 30 seconds, and these paces stay just within that.
  addLoop(1000, people, stepUp);
  addLoop(1000, people, mailCode);

  return {
    ...{ people, counts, unexpected, recordAnswer, addLoop },
    async stop() {
      stopped = true;
      await Promise.all(loops);
    },
  };
}
