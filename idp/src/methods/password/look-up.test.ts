import { afterAll, beforeAll, expect, it } from 'vitest';
import { logIn } from '../../../test/account.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';
import { openLookUp } from './look-up.ts';

const OURS = '$argon2id$sample';
const IMPORTED = 'imported:$pbkdf2-sha256$sample';
let idp, lookUp;

beforeAll(async () => {
  idp = await startTestIdp();
  lookUp = await openLookUp(idp.core);
});
afterAll(() => idp.stop());

it('opens nothing for an unknown name with the password whose hash it borrowed', async () => {
  expect(await lookUp('nobody')).toEqual({ hash: null });
  const person = await idp.addPerson();
  const { account, hash } = await lookUp(person.email.toUpperCase());
  expect(account.id).toBe(person.id);
  expect(await lookUp('nobody')).toEqual({ hash });
  expect((await logIn(idp, 'nobody', PASSWORD)).code).toBe('invalid_credentials');
  expect(
    await idp.core.db.query('SELECT target_id FROM audit_log WHERE action = $1', [
      'sign_in.failed',
    ]),
  ).toEqual([{ target_id: null }]);
});

it('makes unknown names do the work of imported hashes too, and each name always the same', async () => {
  // Each of the two hashes stands for half of all ids.
  await idp.core.db.execute('DELETE FROM people');
  await idp.core.db.execute(
    `INSERT INTO people (id, username, email, name, password_hash, active, created_at, updated_at)
     SELECT id, id, id, id, hash, true, now(), now() FROM unnest($1::uuid[], $2::text[]) AS given (id, hash)`,
    [['4', 'c'].map((digit) => digit.padEnd(32, '0')), [OURS, IMPORTED]],
  );
  const names = Array.from({ length: 60 }, (_, index) => `nobody-${index}`);
  const hashesOf = async (look, all) => (await Promise.all(all.map(look))).map(({ hash }) => hash);
  const hashes = await hashesOf(lookUp, names);
  expect(new Set(hashes)).toEqual(new Set([OURS, IMPORTED]));
  const respelt = names.map((name) => ` ${name.toUpperCase()}`);
  expect(await hashesOf(await openLookUp(idp.core), respelt)).toEqual(hashes);
});
