// Sign-ins, step-ups and check-ins at a steady pace. Each is sent when it is due, whatever has
// become of those before it, and is timed from then. So a stall shows in every probe that meets it.
import { setTimeout as sleep } from 'node:timers/promises';
import { openConnection } from './connection.js';
import { cycle, spread } from './load.js';
import { checkIn, checkOut, signIn, stepUp } from './requests.js';

/** Everyone's turn then comes each minute, which keeps their token and proof fresh. */
export const PROBING_PEOPLE = 600;
const PAUSE_MS = 100;
const STEP_MS = 30_000;

/** With the next code that the person has not used. */
function freshStepUp(person) {
  person.step = Math.max(Math.floor(Date.now() / STEP_MS), (person.step ?? 0) + 1);
  return stepUp(person, person.step);
}

function createSender({ port }, defer) {
  const idle = [];
  defer(() => idle.forEach(({ close }) => close()));
  return async (request) => {
    // In turn, so that the server closes none of them for idleness just as it is used.
    const connection = idle.shift() ?? openConnection(port);
    const answer = await connection.send(request);
    if (idle.length < 4) idle.push(connection);
    else connection.close();
    const isRight = answer.status === (request.status ?? 200);
    if (isRight) request.onAnswer?.(answer);
    return isRight ? undefined : { path: request.path, ...answer };
  };
}

function summarise(samples) {
  const faults = samples.flatMap(({ fault }) => fault ?? []);
  const [first] = faults;
  if (first) console.error(`${first.path} answered ${first.status}: ${first.text}`);
  const unavailable = faults.filter(({ status }) => status === 503).length;
  return {
    ...spread(samples.map(({ ms }) => ms)),
    unavailable,
    errors: faults.length - unavailable,
    mostLateMs: Math.max(...samples.map(({ lateMs }) => lateMs)),
  };
}

/** The people need tokens. Probes go on until `stop`, and count only within `during`. */
export function startProbes({ idp, attendance, defer }, people) {
  const [toIdp, toService] = [createSender(idp, defer), createSender(attendance, defer)];
  // Nobody can step up more than once in a code's step.
  const pauseMs = Math.max(PAUSE_MS, STEP_MS / people.length);
  const kinds = {
    // A password's hash takes as long as twenty step-ups.
    signIn: { pauseMs: 2 * pauseMs, send: (person) => toIdp(signIn(person)) },
    stepUp: { pauseMs, send: (person) => toIdp(freshStepUp(person)) },
    checkIn: {
      pauseMs,
      send: (person) => toService(checkIn(person)),
      undo: (person) => toService(checkOut(person)),
    },
  };
  const sent = Object.fromEntries(Object.keys(kinds).map((name) => [name, []]));
  let isStopped = false;

  async function probe({ send, undo }, person, due) {
    const lateMs = performance.now() - due;
    const fault = await send(person);
    const ms = performance.now() - due;
    return { ms, lateMs, fault: fault ?? (await undo?.(person)) };
  }

  async function keepProbing([name, kind], index) {
    let due = performance.now() + (index * pauseMs) / 3;
    for (const person of cycle(people)) {
      await sleep(Math.max(0, due - performance.now()));
      if (isStopped) return;
      sent[name].push({ due, sample: probe(kind, person, due) });
      due += kind.pauseMs;
    }
  }
  const loops = Object.entries(kinds).map(keepProbing);

  return {
    /** Gives the result of `work`, and the figures of the probes that fell due meanwhile. */
    async during(work) {
      const from = performance.now();
      const result = await work();
      const since = (name) => sent[name].filter(({ due }) => due >= from);
      while (Object.keys(kinds).some((name) => since(name).length === 0)) await sleep(PAUSE_MS);
      const figures = Object.keys(kinds).map(async (name) => [
        name,
        summarise(await Promise.all(since(name).map(({ sample }) => sample))),
      ]);
      return { result, probes: Object.fromEntries(await Promise.all(figures)) };
    },
    async stop() {
      isStopped = true;
      await Promise.all(loops);
    },
  };
}
