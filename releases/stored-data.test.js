// What a release stored opens whole in today's build.
import { eventually, testServers } from '@muster/test-kit';
import { parse } from 'csv-parse/sync';
import { decodeJwt } from 'jose';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { readCompany } from './drive/company.js';
import { expectOk } from './drive/muster.js';
import {
  attendanceFor,
  browserFor,
  codeOf,
  mailedCodeFor,
  refresh,
  signIn,
  signInByMail,
  signInByPasskey,
  statusOf,
  stepUp,
} from './drive/sign-in.js';
import { listRecordings } from './recordings.js';
import { readFigures } from './stored/figures.js';
import { startLogoutReceiver } from './stored/logout-receiver.js';
import { openBackup, openDatabase, openDataFolder } from './stored/open.js';

const KINDS = [
  { name: 'PostgreSQL database', open: openDatabase, story: 'database', isDump: true },
  { name: 'data folder', open: openDataFolder, story: 'data-folder' },
  { name: 'backup', open: openBackup, story: 'database', endsSessions: true },
];

function describeStored(recording, { open, story, isDump, endsSessions }) {
  const expected = recording.json(story);
  const { people, apps } = readCompany(recording.path('company.json'));
  const sessions = Object.entries(expected.sessions);
  const refreshTokens = Object.entries(expected.refreshTokens);
  let muster, hr, app;

  const verify = async () => {
    const { hash } = expected.verification.lastSeal;
    return JSON.parse(await muster.command(['verify', '--json', `--seal=${hash}`]));
  };
  const apiFor = (browser) => attendanceFor(muster, browser, apps.clock);

  beforeAll(async () => {
    app = await startLogoutReceiver();
    muster = await open(recording, expected, app.url);
    await muster.start();
    hr = await apiFor(await signIn(muster, people.hana, codeOf(muster, people.hana)));
  });
  afterAll(() => Promise.all([muster?.dispose(), app.stop()]));

  it('gives the same figures', async () => {
    const { csv, ...figures } = await readFigures(muster, hr);
    const { csv: releasedCsv, ...released } = expected.figures;
    expect(figures).toMatchObject(released);

    // New columns may only follow the released ones.
    const [rows, releasedRows] = [csv, releasedCsv].map((text) => parse(text));
    expect(rows.map((row) => row.slice(0, releasedRows[0].length))).toEqual(releasedRows);
  });

  it("lists the release's import, whose locked month a withdrawal would leave alone", async () => {
    const imports = JSON.parse(await muster.command(['import', 'list', '--json']));
    expect(imports).toMatchObject([{ state: 'imported', punches: 16, personCount: 3 }]);
    const trial = await muster.command([
      'import',
      'withdraw',
      imports[0].id,
      '--dry-run',
      '--json',
    ]);
    expect(JSON.parse(trial).notes).toContainEqual(expect.objectContaining({ reason: 'locked' }));
  });

  it('delivers the mail that was queued', async () => {
    for (const { to, subject } of expected.queuedMail) {
      expect((await muster.mailbox.next(to, new RegExp(subject))).text).not.toBe('');
    }
  });

  if (isDump) {
    it('makes the back-channel logout that was queued', async () => {
      await eventually(() =>
        expect(app.tokens.map(decodeJwt)).toContainEqual(
          expect.objectContaining(expected.logout.claims),
        ),
      );
    });
  }

  if (endsSessions) {
    it('ends every session and refresh token, as a restore promises', async () => {
      for (const [name, { cookie }] of sessions) {
        const { status } = await browserFor(muster, cookie).get('/api/v1/auth/status');
        expect(status, name).toBe(401);
      }
      for (const [name, { clientId, token }] of refreshTokens) {
        const { body } = await refresh(muster, apps[clientId], token);
        expect(body.error, name).toBe('invalid_grant');
      }
    });
  } else {
    it.for(sessions)('keeps the level and time of a session by %s', async ([, session]) => {
      expect(await statusOf(browserFor(muster, session.cookie))).toMatchObject(session.status);
    });

    it.for(refreshTokens)('keeps the proof of a refresh token %s', async ([, kept]) => {
      let { token } = kept;
      for (const generation of ['the released token', 'its successor']) {
        const { body } = expectOk(await refresh(muster, apps[kept.clientId], token));
        expect(decodeJwt(body.access_token), generation).toMatchObject(kept.claims);
        expect(decodeJwt(body.id_token).sub).toBe(kept.claims.sub);
        token = body.refresh_token;
      }
    });

    it('takes the code that was still on its way', async () => {
      const browser = browserFor(muster, expected.awaitingCode);
      const { attributes } = await stepUp(browser, await mailedCodeFor(muster, people.hana));
      expect(attributes).toMatchObject({ acr: 'urn:muster:acr:email' });
    });
  }

  it('brings back nothing that was spent', async () => {
    const { cookie, refreshToken, recoveryCode } = expected.spent;
    expect((await browserFor(muster, cookie).get('/api/v1/auth/status')).status).toBe(401);
    expect((await refresh(muster, apps.clock, refreshToken)).body.error).toBe('invalid_grant');
    expect((await stepUp(await signIn(muster, people.otto), recoveryCode)).code).toBe('code_used');
  });

  it('signs in with a recovery code', async () => {
    const browser = await signIn(muster, people.otto, expected.recoveryCodes[0]);
    expect((await statusOf(browser)).acr).toBe('urn:muster:acr:otp');
    const { attributes } = await browser.get('/api/v1/users/me/recovery-codes');
    expect(attributes.remaining).toBe(expected.recoveryCodes.length - 1);
  });

  it('is intact', async () => {
    const { rows, auditEntries, ...rest } = await verify();
    expect(rest).toMatchObject({ facts: expected.verification.facts, findings: [] });
    expect(Math.min(rows, auditEntries)).toBeGreaterThan(10);
  });

  if (isDump) {
    it('notices a change by SQL to what the release stored', async () => {
      const client = new pg.Client(muster.env.DATABASE_URL);
      await client.connect();
      onTestFinished(() => client.end());
      const shift = (sign) =>
        client.query(`
          UPDATE attendance.periods SET approved_at = approved_at ${sign} interval '1 day';
          UPDATE attendance.audit_log SET at = at ${sign} interval '1 day'
            WHERE position = (SELECT min(position) FROM attendance.audit_log);
          UPDATE identity.audit_log SET at = at ${sign} interval '1 day'
            WHERE position = (SELECT min(position) FROM identity.audit_log)`);
      await shift('-');
      const { status, stdout: printed } = await muster.run(['verify']);
      await shift('+');
      expect(status).toBe(1);
      expect(printed).toMatch(/^The approval and lock .* of berlin was changed/m);
      expect(printed).toMatch(/^Entry \d+ of the attendance audit log .* was changed/m);
      expect(printed).toMatch(/^Entry \d+ of the identity provider's audit log .* was changed/m);
    });
  }

  it('signs in by authenticator, passkey and mail, and extends the chains with punches', async () => {
    const otto = await signIn(muster, people.otto, codeOf(muster, people.otto));
    const pia = await signInByPasskey(muster, expected.passkey);
    const mia = await signInByMail(muster, people.mia);
    const statuses = await Promise.all([otto, pia, mia].map(statusOf));
    expect(statuses.map(({ acr }) => acr)).toEqual([
      'urn:muster:acr:otp',
      'urn:muster:acr:passkey',
      'urn:muster:acr:email',
    ]);

    // The release left these two checked in.
    for (const browser of [pia, mia])
      expectOk(await (await apiFor(browser)).patch('attendances/out'));
    expectOk(await (await apiFor(otto)).post('attendances/in'));
    // A lock adds a seal to the release's seals.
    expectOk(await hr.post('sites/berlin/months/2026-02/approve'));
    expectOk(await hr.post('sites/berlin/months/2026-02/lock'));

    const { facts, seals, findings } = await verify();
    expect({ facts, findings }).toEqual({ facts: expected.verification.facts + 3, findings: [] });
    expect(seals).toBeGreaterThan(expected.verification.seals);
  });
}

for (const recording of listRecordings()) {
  for (const kind of KINDS) {
    describe.skipIf(kind.isDump && !testServers)(
      `the ${kind.name} of ${recording.commit}`,
      { shuffle: false },
      () => describeStored(recording, kind),
    );
  }
}
