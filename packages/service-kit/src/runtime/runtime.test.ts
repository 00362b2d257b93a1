import { randomUUID } from 'node:crypto';
import {
  createSurroundings,
  eventually,
  freePorts,
  privateRedis,
  smtpMailbox,
} from '@muster/test-kit';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { findProgram } from '../../../../scripts/programs.js';
import { openBareRuntime } from '../../test/runtime.ts';
import { MINUTE, SECOND } from '../time/index.ts';

let world;
let runtime;
beforeAll(async () => void (world = await createSurroundings()));
afterAll(() => world.dispose());
afterEach(async () => {
  await runtime?.db.execute('DELETE FROM outbox');
  await close();
});

async function close() {
  await runtime?.close();
  runtime = undefined;
}

async function open(settings = {}) {
  runtime = await openBareRuntime({ ...world, settings: { ...world.settings, ...settings } });
  return runtime;
}

const rows = () => runtime.db.query('SELECT * FROM outbox');
const drained = () => eventually(async () => expect(await rows()).toEqual([]));

describe('the outbox', () => {
  it('runs what was committed, once each, and nothing that was rolled back', async () => {
    const { db, outbox } = await open();
    const done = [];
    const enqueue = outbox.define('note', async (n) => void done.push(n));
    await outbox.start();
    const failing = db.transaction(async (tx) => {
      await enqueue(tx, -1);
      throw new Error('undone');
    });
    await expect(failing).rejects.toThrow('undone');

    const numbers = Array.from({ length: 120 }, (_, n) => n);
    await db.transaction(async (tx) => {
      for (const n of numbers) await enqueue(tx, n);
    });
    await drained();
    expect(done.sort((a, b) => a - b)).toEqual(numbers);
  });

  it('tries a failed job again after a pause that doubles, and keeps it secret', async () => {
    const { db, outbox } = await open();
    let tries = 0;
    const enqueue = outbox.define('flaky', async () => {
      if (++tries < 3) throw new Error('not yet');
    });
    await outbox.start();
    await enqueue(db, { code: 'secret-code' });

    for (const pause of [SECOND, 2 * SECOND]) {
      await eventually(async () => {
        const [row] = await rows();
        expect(row.due_at - world.clock.now()).toBe(pause);
        expect(Buffer.from(row.payload, 'base64url') + row.payload).not.toContain('secret-code');
      });
      world.clock.advance(pause);
    }
    await drained();
    expect(tries).toBe(3);
    expect(world.logLines.join()).not.toContain('secret-code');
  });

  it('keeps a job until it is due, across a restart', async () => {
    const done = [];
    const define = () => runtime.outbox.define('note', async (text) => void done.push(text));
    await open();
    const enqueue = define();
    await enqueue(runtime.db, 'later', new Date(+world.clock.now() + MINUTE));
    await enqueue(runtime.db, 'now');
    await close();

    await open();
    define();
    await runtime.outbox.start();
    await eventually(async () => expect(await rows()).toHaveLength(1));
    expect(done).toEqual(['now']);
    world.clock.advance(MINUTE);
    await drained();
    expect(done).toEqual(['now', 'later']);
  });

  it('runs the jobs of one lane while those of another hang', async () => {
    const { db, outbox } = await open();
    let release;
    const gate = new Promise((resolve) => (release = resolve));
    const slow = outbox.define('slow', () => gate);
    const quick = outbox.define('quick', async () => {}, { name: 'quick', concurrency: 1 });
    await outbox.start();
    await db.transaction(async (tx) => {
      for (let n = 0; n < 150; n++) await slow(tx, n);
    });
    await quick(db, 1);
    const counted = eventually(async () =>
      expect(await outbox.countByLane()).toEqual({ outbox: 150, quick: 0 }),
    );
    await counted.finally(release);
  });

  it('finishes a running job before it closes', async () => {
    const { db, outbox } = await open();
    let finish;
    const enqueue = outbox.define('slow', () => new Promise((resolve) => (finish = resolve)));
    await outbox.start();
    await enqueue(db, {});
    await eventually(() => expect(finish).toBeDefined());
    setTimeout(finish, 50);
    await close();
    await open();
    expect(await rows()).toEqual([]);
  });

  it.skipIf(!findProgram('redis-server'))(
    'loses no job when Redis stops or is emptied',
    async () => {
      const redis = await privateRedis();
      onTestFinished(redis.stop);
      const { db, outbox } = await open({ redis: { url: redis.url, sentinels: [] } });
      const done = new Set();
      let release;
      const gate = new Promise((resolve) => (release = resolve));
      let held = 0;
      const enqueue = outbox.define('note', async (n) => {
        held++;
        await gate;
        done.add(n);
      });
      await outbox.start();
      // More than a worker takes at once, so the rest wait in Redis.
      await db.transaction(async (tx) => {
        for (let n = 0; n < 20; n++) await enqueue(tx, n);
      });
      await eventually(() => expect(held).toBe(8));
      await redis.stop();
      release();

      await enqueue(db, 'while away');
      await eventually(() => expect(done).toContain('while away'));
      expect(done.size).toBe(9);
      await runtime.sendMail(db, { to: 'away@example.com', subject: 'Hello', paragraphs: [] });
      await world.mailbox.next('away@example.com');

      await redis.start();
      await eventually(() => runtime.checkReady());
      world.clock.advance(MINUTE);
      await drained();
      expect(done.size).toBe(21);
    },
  );
});

describe('mail', () => {
  const mailTo = (to) => ({ to, subject: 'Hello', paragraphs: ['Hello.'] });

  it("keeps a person's text as text", async () => {
    const { db, outbox, sendMail } = await open();
    await outbox.start();
    await sendMail(db, {
      to: 'zoe@example.com',
      subject: 'Für Zoë\r\nTo: other@example.com',
      paragraphs: ['<img src=x> & co'],
      action: { label: 'Open', url: 'https://example.com/?a=1&b="2"' },
    });
    const mail = await world.mailbox.next('zoe@example.com');
    expect(mail.subject).toBe('Für Zoë To: other@example.com');
    expect(mail.text).toContain('<img src=x> & co');
    expect(mail.html).not.toMatch(/<img|"2"/);
  });

  it.skipIf(!findProgram('redis-server'))('leaves at its pace while Redis is full', async () => {
    const redis = await privateRedis();
    onTestFinished(redis.stop);
    const smtp = await smtpMailbox(await freePorts());
    onTestFinished(smtp.stop);
    const { db, outbox, sendMail } = await open({
      redis: { url: redis.url, sentinels: [] },
      smtpUrl: smtp.url,
      smtpLimits: { perMinute: 30 },
    });
    await outbox.start();
    const client = new Redis(redis.url);
    await client.config('SET', 'maxmemory', '1').finally(() => client.disconnect());
    await sendMail(db, mailTo('full@example.com'));
    expect((await smtp.next('full@example.com')).subject).toBe('Hello');
  });

  it('arrives once the mail server is back', async () => {
    const smtp = await smtpMailbox(await freePorts());
    onTestFinished(smtp.stop);
    await smtp.stop();
    const { db, outbox, sendMail } = await open({ smtpUrl: smtp.url });
    await outbox.start();
    await sendMail(db, mailTo('ada@example.com'));
    await eventually(async () =>
      expect(await db.query("SELECT FROM mails WHERE fault = 'unreachable'")).toHaveLength(1),
    );
    await smtp.start();
    world.clock.advance(SECOND);
    expect((await smtp.next('ada@example.com')).subject).toBe('Hello');
  });
});

describe('the database', () => {
  it('keeps a data key across restarts, and refuses another master key', async () => {
    const key = await (await open()).dataKey('one');
    expect(await runtime.dataKey('two')).not.toEqual(key);
    await close();
    await expect(open({ masterKey: randomUUID() })).rejects.toThrow(/^MUSTER_MASTER_KEY is not/);
    expect(await (await open()).dataKey('one')).toEqual(key);
  });

  it('commits nothing after a swallowed error, and runs no task', async () => {
    const { db } = await open();
    let ran = false;
    const swallowing = db.transaction(async (tx) => {
      tx.afterCommit(() => (ran = true));
      await tx.query('SELECT 1 / 0').catch(() => {});
    });
    await expect(swallowing).rejects.toThrow('nothing was committed');
    expect(ran).toBe(false);
  });

  it('audits who did what, from where', async () => {
    const { db, auditLog } = await open();
    const actor = { type: 'person', id: 'ada', sessionId: randomUUID(), address: '192.0.2.1' };
    const at = world.clock.now();
    await auditLog.record(db, actor, 'app.created', 'clock', { a: "'" });
    expect(await db.query('SELECT * FROM audit_log')).toMatchObject([
      { at, actor_id: 'ada', session_id: actor.sessionId, target_id: 'clock', detail: { a: "'" } },
    ]);
  });
});
