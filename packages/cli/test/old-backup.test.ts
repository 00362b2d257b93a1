import { randomBytes } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { keyWrapper } from '@muster/service-kit/database';
import { createInstallation, testServers } from '@muster/test-kit';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { writeBackup } from '../src/backup/file.ts';

const KEY = 'k'.repeat(32);
const MIGRATIONS = new URL('../../../prisma/attendance/migrations/', import.meta.url);

describe.skipIf(!testServers)('muster restore, as a role that only owns its database', () => {
  const role = `muster_test_${randomBytes(8).toString('hex')}`;
  let muster, admin, migrations, url;

  beforeAll(async () => {
    muster = await createInstallation({ env: { MUSTER_MASTER_KEY: KEY } });
    migrations = (await readdir(MIGRATIONS)).sort();
    url = new URL(muster.env.DATABASE_URL);
    admin = new pg.Client(url.href);
    await admin.connect();
    await admin.query(`CREATE ROLE ${role} LOGIN PASSWORD '${role}';
                       ALTER DATABASE ${url.pathname.slice(1)} OWNER TO ${role}`);
    url.username = url.password = role;
  });
  afterAll(async () => {
    await admin.query(`REASSIGN OWNED BY ${role} TO CURRENT_USER; DROP ROLE ${role}`);
    await admin.end();
    await muster.dispose();
  });

  const bulkyDetail = () => JSON.stringify({ note: randomBytes(40_000).toString('hex') });

  /** A backup of the first version's attendance schema, with so many audit entries. */
  async function backUp(count, applied = migrations.slice(0, 1)) {
    const file = join(muster.folder, 'old.backup');
    const sequences = { audit_log_position_seq: String(count) };
    const databases = [{ name: 'attendance', migrations: applied, sequences }];
    const batches = Array.from({ length: count }, (_, n) => ({
      database: 'attendance',
      table: 'audit_log',
      columns: ['position', 'at', 'action', 'actor_type', 'detail'],
      rows: [[`${n + 1}`, '2026-01-01 08:00:00+00', 'site.created', 'system', bulkyDetail()]],
    }));
    const header = { version: 1, createdAt: '2026-01-02T00:00:00Z', databases };
    await writeBackup(file, KEY, { header, batches });
    return file;
  }
  const restore = (file) => muster.run(['restore', file, '--replace'], { DATABASE_URL: url.href });
  const count = async (table) =>
    Number((await admin.query(`SELECT count(*) FROM attendance.${table}`)).rows[0].count);

  it('brings the backup of an older version up to date', async () => {
    expect(await restore(await backUp(3))).toMatchObject({ status: 0, stderr: '' });
    expect([await count('audit_log'), await count('_migrations')]).toEqual([3, migrations.length]);
    const { rows } = await admin.query("SELECT nextval('attendance.audit_log_position_seq')");
    expect(rows).toEqual([{ nextval: '4' }]);
  });

  it('changes nothing when the file turns out to be cut short', async () => {
    const before = await count('audit_log');
    const file = await backUp(12);
    await writeFile(file, (await readFile(file)).subarray(0, -1000));
    expect((await restore(file)).stderr).toBe(
      `${file} is damaged or cut short. Use another copy of it.\n`,
    );
    expect(await count('audit_log')).toBe(before);
  });

  it('leaves a database that the backup does not hold', async () => {
    await restore(await backUp(3));
    const file = join(muster.folder, 'identities.backup');
    const databases = [{ name: 'identity', migrations: [], sequences: {} }];
    const header = { version: 1, createdAt: '2026-01-02T00:00:00Z', databases };
    await writeBackup(file, KEY, { header, batches: [] });
    expect((await restore(file)).stdout).toMatch('holds no attendance database');
    expect(await count('audit_log')).toBe(3);
  });

  it('refuses a schema that it does not know', async () => {
    const file = await backUp(0, [...migrations, '29990101000000_later']);
    expect((await restore(file)).stderr).toMatch('made by a newer Muster');
  });

  it('rotates a configured master key only from the right old one', async () => {
    const wrapped = keyWrapper(KEY).seal('the data key', 'test');
    await admin.query("INSERT INTO attendance.data_keys VALUES ('test', $1)", [wrapped]);
    const next = 'n'.repeat(32);
    const rotateFrom = (old) =>
      muster.run(['rotate-master-key'], { MUSTER_MASTER_KEY: next, MUSTER_OLD_MASTER_KEY: old });

    expect((await rotateFrom('w'.repeat(32))).stderr).toMatch(/^MUSTER_OLD_MASTER_KEY is not the/);
    expect((await rotateFrom(KEY)).status).toBe(0);
    const { rows } = await admin.query('SELECT wrapped FROM attendance.data_keys');
    expect(keyWrapper(next).open(rows[0].wrapped, 'test')).toBe('the data key');
  });
});
