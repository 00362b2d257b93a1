import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { english } from '@muster/i18n/english';
import { createSurroundings, eventually, strictSmtp, testServers } from '@muster/test-kit';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { openBareRuntime } from '../../test/runtime.ts';
import { loadSettings } from '../config/index.ts';
import { after, DAY, HOUR, MINUTE, SECOND } from '../time/index.ts';
import { readStatus } from './status.ts';

let world, clock, smtp, runtimes;
beforeAll(async () => {
  world = await createSurroundings();
  ({ clock } = world);
});
afterAll(() => world.dispose());
beforeEach(() => void (runtimes = []));
afterEach(async () => {
  await smtp.stop();
  for (const table of ['mails', 'mail_lanes']) await runtimes[0].db.execute(`DELETE FROM ${table}`);
  await Promise.all(runtimes.map((runtime) => runtime.close()));
});

async function start(more = {}, surroundings = world, service = 'idp') {
  const SMTP_URL = smtp.url.replace('//', '//muster:hunter2@');
  const settings = loadSettings({ ...surroundings.environment, SMTP_URL, ...more });
  const runtime = await openBareRuntime({ ...surroundings, settings }, service);
  runtimes.push(runtime);
  await runtime.outbox.start();
  const { db, mailer } = runtime;
  const status = () => readStatus(db, mailer, clock.now(), english);
  return {
    ...runtime,
    send: (mails) => mailer.queue(db, [mails].flat()),
    reaches: (figures) => eventually(async () => expect(await status()).toMatchObject(figures)),
  };
}

const mailTo = (name, more) => ({
  to: `${name}@example.com`,
  subject: 'Hi',
  paragraphs: [],
  ...more,
});
const many = (name, length, more) => Array.from({ length }, (_, n) => mailTo(name + n, more));
const CODE = { code: '123456' };

it('sends codes and alerts while a thousand invitations hang', async () => {
  smtp = await strictSmtp();
  smtp.rules.recipient = (to) => (to.startsWith('invited') ? new Promise(() => {}) : undefined);
  const { send, mailer } = await start();
  await send(many('invited', 1000));
  await eventually(() => expect(smtp.recipients).not.toEqual([]));
  await send([mailTo('code', CODE), mailTo('alert', { urgent: true })]);
  await Promise.all([smtp.next('code@example.com'), smtp.next('alert@example.com')]);
  await eventually(async () =>
    expect(await mailer.countByLane()).toEqual({ 'urgent-mail': 0, mail: 1000 }),
  );
});

it("keeps both services and all replicas within Exchange Online's limits, codes first", async () => {
  smtp = await strictSmtp({ clock, limits: { connections: 3, perMinute: 30 } });
  const paced = { SMTP_MAILS_PER_MINUTE: '30' };
  const other = await createSurroundings({ clock });
  onTestFinished(other.dispose);
  const idp = await start(paced);
  if (testServers) await start(paced);
  const attendance = await start(paced, other, 'attendance');

  await Promise.all([idp.send(many('invited', 40)), attendance.send(many('reminded', 18))]);
  await idp.reaches({ sentInLastDay: 16 });
  await attendance.reaches({ sentInLastDay: 6 });
  await idp.send(many('code', 8, CODE));
  await idp.reaches({ sentInLastDay: 24, waiting: 24, stuck: 0, problem: null });
  expect(smtp.recipients.slice(22).join()).toMatch(/^(code\d@example.com,?){8}$/);

  for (const waiting of [8, 0]) {
    clock.advance(MINUTE + 5 * SECOND);
    await attendance.reaches({ waiting: waiting && 6 });
    await idp.reaches({ waiting });
  }
  expect(smtp.throttled).toEqual([]);
  expect(new Set(smtp.recipients).size).toBe(66);
  expect(smtp.recipients).toHaveLength(66);
  expect(smtp.logins.length).toBeLessThan(16);
});

it('sends a code before the alerts that were there first', async () => {
  smtp = await strictSmtp();
  const { send, reaches } = await start({ SMTP_MAILS_PER_MINUTE: '1000' });
  await send([...many('alert', 5, { urgent: true }), mailTo('code', CODE)]);
  await reaches({ sentInLastDay: 6 });
  expect(smtp.recipients[0]).toBe('code@example.com');
});

it("keeps part of a day's limit for codes, and says why the rest waits", async () => {
  smtp = await strictSmtp();
  const { send, reaches } = await start({ SMTP_MAILS_PER_DAY: '15' });
  await send(many('invited', 10));
  await reaches({ sentInLastDay: 8 });
  clock.advance(HOUR);
  await send(mailTo('code', CODE));
  await reaches({ sentInLastDay: 9, waiting: 2, problem: { fault: 'daily-limit' } });
  clock.advance(DAY);
  await reaches({ waiting: 0, problem: null });
});

it.each([
  ['login', '535 5.7.139 Authentication unsuccessful', 'login-refused'],
  ['sender', '432 4.3.2 Concurrent connections limit exceeded', 'throttled'],
  ['recipient', '550 5.4.5 Daily user sending limit exceeded', 'quota'],
])('pauses the whole lane when the %s gets %s', async (rule, reply, fault) => {
  smtp = await strictSmtp();
  smtp.rules[rule] = () => reply;
  const { send, reaches } = await start({ SMTP_MAILS_PER_MINUTE: '1000' });
  await send(many('invited', 20));
  await reaches({ stuck: 1, waiting: 19, problem: { fault, reply, holdsAll: true } });
  clock.advance(5 * MINUTE);
  await reaches({ stuck: 2, waiting: 18 });
  expect(smtp.logins).toHaveLength(2);

  delete smtp.rules[rule];
  clock.advance(10 * MINUTE);
  await reaches({ sentInLastDay: 20, problem: null });
  expect(smtp.logins).toHaveLength(3);
  expect(world.logLines.join()).not.toContain('hunter2');
});

it('tries a refused relay for three days, and shows what it drops for fourteen', async () => {
  smtp = await strictSmtp();
  const refusals = {
    'outside@example.com': '550 5.7.54 Unable to relay',
    'later@example.com': '550 5.7.54 Unable to relay',
    'nobody@example.com': '550 5.1.1 User unknown',
  };
  smtp.rules.recipient = (to) => refusals[to];
  const { send, reaches, mailer } = await start();
  await send(['outside', 'later', 'nobody', 'inside'].map((name) => mailTo(name)));
  const problem = { fault: 'relay-refused', holdsAll: false };
  await reaches({ sentInLastDay: 1, stuck: 2, dropped: 1, problem });

  delete refusals['later@example.com'];
  clock.advance(3 * DAY);
  await reaches({ sentInLastDay: 1, stuck: 0, dropped: 2 });
  expect(smtp.recipients.filter((to) => to.startsWith('nobody'))).toHaveLength(1);
  for (const [days, dropped] of [
    [12, 1],
    [3, 0],
  ]) {
    clock.advance(days * DAY);
    await mailer.sweep();
    await reaches({ dropped });
  }
});

/** Hangs up in place of its answer to this line. */
async function serverThatDropsAt(last) {
  const lines = [];
  const server = createServer((socket) => {
    let inMessage = false;
    socket.write('220 Hello\r\n');
    createInterface(socket)
      .on('error', () => {})
      .on('line', (line) => {
        lines.push(line);
        if (line === last) return socket.end();
        if (inMessage) return;
        inMessage = line === 'DATA';
        socket.write(inMessage ? '354 Go on\r\n' : '250 OK\r\n');
      });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { lines, url: `smtp://127.0.0.1:${server.address().port}`, stop: () => server.close() };
}

it('repeats ever more rarely a mail that the server got and did not confirm', async () => {
  smtp = await serverThatDropsAt('.');
  const { send, reaches, db } = await start({ SMTP_URL: smtp.url });
  await send(mailTo('slow'));
  const readMail = async () => (await db.query('SELECT failures, due_at FROM mails'))[0];
  for (let attempts = 1; attempts <= 5; attempts++) {
    await eventually(async () => expect((await readMail()).failures).toBe(attempts));
    if (attempts < 5) clock.set((await readMail()).due_at);
  }
  expect((await readMail()).due_at).toEqual(after(clock.now(), 80 * SECOND));
  expect(smtp.lines.filter((line) => line === '.')).toHaveLength(5);
  await reaches({ stuck: 1, problem: { fault: 'unconfirmed', holdsAll: false } });
});

it('takes a server that hangs up before the message for one that is away', async () => {
  smtp = await serverThatDropsAt('DATA');
  const { send, reaches } = await start({ SMTP_URL: smtp.url });
  await send(mailTo('early'));
  await reaches({ stuck: 1, problem: { fault: 'unreachable', holdsAll: true } });
});

it('drops a code that runs out while the server is away, and sends the rest', async () => {
  smtp = await strictSmtp();
  await smtp.stop();
  const { send, reaches, mailer } = await start();
  const expiresAt = after(clock.now(), 10 * MINUTE);
  const [id] = await send([mailTo('code', { ...CODE, expiresAt }), mailTo('invited')]);
  await reaches({ stuck: 2, problem: { fault: 'unreachable' } });
  expect(await mailer.deliveryOf(id)).toMatchObject({ state: 'stuck' });

  await smtp.start();
  clock.advance(10 * MINUTE);
  await mailer.sweep();
  await reaches({ sentInLastDay: 1, stuck: 0, dropped: 1 });
  expect(smtp.recipients).toEqual(['invited@example.com']);
});

it('says so when no process sends mail', async () => {
  smtp = await strictSmtp();
  const { send, reaches } = await start({ MUSTER_ROLE: 'web' });
  await send(mailTo('invited'));
  await reaches({ waiting: 1, problem: null });
  clock.advance(5 * MINUTE);
  await reaches({ problem: { fault: 'no-worker' } });
});

it('sends a mail that was queued as a job by the last release', async () => {
  smtp = await strictSmtp();
  const { db, outbox } = await start();
  const { id, kind, payload } = outbox.toRow('mail', mailTo('old'));
  await db.execute('INSERT INTO outbox (id, kind, payload, due_at) VALUES ($1, $2, $3, $4)', [
    id,
    kind,
    payload,
    clock.now(),
  ]);
  expect((await smtp.next('old@example.com')).subject).toBe('Hi');
});
