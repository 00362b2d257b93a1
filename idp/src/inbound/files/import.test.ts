import { pbkdf2Sync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basic } from '@muster/test-kit';
import argon2 from 'argon2';
import bcrypt from 'bcryptjs';
import { generateSync } from 'otplib';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { startTestIdp } from '../../../test/setup.ts';
import { findByIdentifier } from '../../directory/person.ts';
import { matchingStep } from '../../methods/totp/totp.ts';

const STAPLE = 'correct horse battery staple';
const sample = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
// The sample files share their people.
beforeEach(() => idp.core.db.execute('DELETE FROM people'));
afterAll(() => idp.stop());

const post = (body, query = '') =>
  idp
    .browser()
    .post(`/api/v1/operator/imports/people?${query}`, { body, token: idp.settings.operatorToken });
const send = async (...given) => (await post(...given)).attributes;
const find = (identifier) => findByIdentifier(idp.core.db, identifier);
const note = (row, words) => ({ row, message: expect.stringContaining(words) });
const rowCounts = () =>
  Promise.all(['person', 'event', 'auditEntry'].map((model) => idp.core.db.prisma[model].count()));
async function signIn(identifier, password) {
  const http = idp.browser();
  return { http, ...(await http.post('/api/v1/auth/login', { json: { identifier, password } })) };
}

describe('a sheet of people', () => {
  it('is previewed, imported, and changes nothing the second time', async () => {
    const file = sample('people-clean.csv');
    const untouched = await rowCounts();
    const preview = await send(file, 'dryRun=true');
    expect(await rowCounts()).toEqual(untouched);
    expect(preview).toMatchObject({ saved: false, created: 3, errors: [] });
    expect(await send(file)).toEqual({ ...preview, saved: true });
    const ada = await find('ada');
    expect(ada).toMatchObject({ name: 'Ada Müller', employeeNumber: '00123', roles: [] });
    expect(await find('bo')).toMatchObject({ name: "Bo O'Neil, Jr.", managerId: ada.id });

    const imported = await rowCounts();
    for (const again of [
      file,
      sample('people-excel-de.csv'),
      String(file).replaceAll(',00', ','),
    ]) {
      expect(await send(again)).toMatchObject({ created: 0, updated: 0, unchanged: 3 });
    }
    expect(await rowCounts()).toEqual(imported);
  });

  it.each([
    ['people-entra.csv', { email: 'cy@example.com', name: 'Cy Peña', active: false }],
    ['people-google.csv', { name: 'Cy Peña', employeeNumber: '00125', active: false }],
    ['people-okta.csv', { username: 'bo@example.com', name: "Bo O'Neil", active: true }],
  ])('reads %s, and discards its passwords', async (name, second) => {
    const { people, errors } = await send(sample(name));
    expect(errors).toEqual([]);
    expect(people).toMatchObject([{ name: 'Ada Müller', active: true, credentials: [] }, second]);
    expect((await signIn('ada@example.com', 'unused-1')).status).toBe(401);
    if (name === 'people-entra.csv') return;
    expect((await find(people[1].email)).managerId).toBe((await find('ada@example.com')).id);
  });

  it("tells Entra ID's download, where accountEnabled means what it says, from its upload", async () => {
    const download =
      'userPrincipalName,displayName,mail,id,accountEnabled\nd@example.com,D,,1,False';
    const upload = `Name [displayName],Benutzername [userPrincipalName],Anmeldung blockieren [accountEnabled]
      Example: Sample,sample@example.com,No\nU,u@example.com,Nein`;
    expect((await send(download)).people).toMatchObject([{ active: false, employeeNumber: null }]);
    expect((await send(upload)).people).toMatchObject([{ name: 'U', active: true }]);
  });

  it("reads an HR workbook, with a column mapped by hand and a manager's name further down", async () => {
    const file = await writeXlsx([
      ['Personal 2026'],
      ['Vorname', 'Name', 'Postfach', 'Pers.-Nr.', 'Vorgesetzte/r', 'Gruppen', 'Roles', 'Mobil'],
      [
        'Bo',
        'Sample',
        'bo@example.com',
        { value: 7, format: '000' },
        'ada sample',
        'Night; Staff',
        'admin',
        '0171 1',
      ],
      ['Ada', 'Sample', 'ada@example.com', '008', '008', null, null, '+1 202 555 0101'],
      ['Summe', 2],
    ]).toBuffer();
    const asked = await post(file);
    expect([asked.status, asked.code]).toEqual([422, 'columns_unclear']);
    expect((await send(file, 'map=Postfach%3Demail')).warnings).toEqual([note(3, 'country code')]);
    const ada = await find('+12025550101');
    expect(ada.managerId).toBeNull();
    expect(await find('bo')).toMatchObject({
      ...{ name: 'Bo Sample', employeeNumber: '007', managerId: ada.id },
      ...{ groups: ['Night', 'Staff'], roles: [] },
    });
  });

  it('names each refused row, and saves nothing unless told to skip them', async () => {
    const file = [
      'email,name,employeeNumber,manager,status',
      'ok@example.com,Ok,1,round@example.com,',
      'nonsense,A,2,,',
      'OK@example.com,B,3,,',
      'c@example.com,C,1,,',
      'd@example.com,,4,,',
      'e@example.com,E,5,ghost@example.com,',
      'round@example.com,F,6,7,',
      'about@example.com,G,7,6,',
      'h@example.com,H,8,,part time',
      'i@example.com,I,1.2E+11,,',
      'ok@example.com,Ok,1,round@example.com,',
      'ok@example.org,Ok Too,9,,',
    ].join('\n');
    const { errors, warnings, saved } = await send(file);
    expect(errors).toEqual([
      note(3, 'The email "nonsense"'),
      note(4, 'is also in row 2'),
      note(5, 'The employee number "1" is also in row 2'),
      note(6, 'needs a name'),
      note(7, 'neither in this file nor in Muster'),
      note(8, 'form a circle'),
      note(9, 'form a circle'),
      note(10, '"part time"'),
      note(11, 'has rounded'),
    ]);
    expect(warnings).toEqual([note(2, 'their own row is refused'), note(12, 'repeats row 2')]);
    expect([saved, await find('ok')]).toEqual([false, undefined]);
    const { people } = await send(file, 'skipRefused=true');
    expect(people.map(({ username }) => username)).toEqual(['ok', 'ok@example.org']);
    expect(await idp.core.db.prisma.person.count()).toBe(2);
  });

  it('shows what changes, keeps what a row leaves empty, and signs a leaver out', async () => {
    const person = await idp.addPerson({ employeeNumber: '5', department: 'Old', site: 'berlin' });
    const http = await idp.signIn(person);
    const header = 'email,name,employeeNumber,department,site,active\n';
    expect((await send(`${header}x@example.com,Other,5,,,`)).errors).toEqual([
      note(2, `belongs to ${person.email}`),
    ]);
    const { people } = await send(`${header}new@example.com,Sam Sample,5,New,,no`);
    expect(people[0].changes).toEqual([
      { field: 'email', from: person.email, to: 'new@example.com' },
      { field: 'department', from: 'Old', to: 'New' },
      { field: 'active', from: 'true', to: 'false' },
    ]);
    expect(await find('new@example.com')).toMatchObject({ id: person.id, site: 'berlin' });
    expect((await http.get('/api/v1/users/me')).status).toBe(401);
  });

  it('leaves nothing behind when the last of several batches fails', async () => {
    const rows = Array.from(
      { length: 2001 },
      (_, i) => `p${i}@example.com,P ${i},${i < 2000 ? `p${i + 1}@example.com` : ''}`,
    );
    const file = ['email,name,manager', ...rows].join('\n');
    const untouched = await rowCounts();
    await idp.core.db.execute("ALTER TABLE people ADD CONSTRAINT fault CHECK (name <> 'P 0')");
    const { status } = await post(file);
    await idp.core.db.execute('ALTER TABLE people DROP CONSTRAINT fault');
    expect([status, await rowCounts()]).toEqual([500, untouched]);
  });

  it('gives the site that it is told to those who would have none', async () => {
    await idp.addPerson({ email: 'ada@example.com', site: 'zurich' });
    await send(sample('people-clean.csv'), 'site=berlin');
    const people = [await find('ada@example.com'), await find('bo')];
    expect(people.map(({ site }) => site)).toEqual(['zurich', 'berlin']);
  });

  it('takes one file that is sent twice at once as one', async () => {
    const reports = await Promise.all([1, 2].map(() => send(sample('people-clean.csv'))));
    expect(reports.map(({ created }) => created).sort()).toEqual([0, 3]);
  });
});

describe('credentials', () => {
  const storedHash = async (username) =>
    (await idp.core.db.prisma.person.findFirst({ where: { username } })).passwordHash;

  it('come along from Keycloak, and the password is hashed anew at sign-in', async () => {
    const realm = JSON.parse(sample('keycloak-users.json'));
    expect(await send(JSON.stringify(realm))).toMatchObject({
      created: 3,
      errors: [],
      warnings: [],
    });
    expect((await signIn('cy', STAPLE)).status).toBe(401);
    realm.users[2].enabled = true;
    await send(JSON.stringify(realm));
    for (const username of ['ada', 'bo', 'cy']) {
      expect((await signIn(username, `${STAPLE}!`)).status).toBe(401);
      const atOnce = await Promise.all([signIn(username, STAPLE), signIn(username, STAPLE)]);
      expect(atOnce.map(({ status }) => status)).toEqual([200, 200]);
      expect(await storedHash(username)).toMatch(/^\$argon2id\$v=19\$m=19456,/);
    }
    expect((await send(JSON.stringify(realm))).unchanged).toBe(3);

    const ada = await find('ada');
    expect(ada.groups.map((name) => name.toLowerCase())).toEqual(['staff']);
    const [key] = await idp.core.methods.totp.authenticators.of(idp.core.db, ada.id);
    expect(matchingStep(key, '287082', new Date(59_000))).toBe(1);
    const { http } = await signIn('ada', STAPLE);
    const headers = basic(ada.id, generateSync({ secret: key.secret }));
    expect((await http.put('/api/v1/auth/otp', { headers })).status).toBe(200);
  });

  it("says what it cannot keep of Keycloak's, and never weakens an account", async () => {
    const [
      {
        credentials: [password, otp],
      },
    ] = JSON.parse(sample('keycloak-users.json')).users;
    const user = (username, more) => ({ username, email: `${username}@example.com`, ...more });
    const encoded = {
      type: 'otp',
      secretData: '{"value":"JBSWY3DPEHPK3PXP"}',
      credentialData: '{"digits":8,"period":60,"algorithm":"HmacSHA256","secretEncoding":"BASE32"}',
    };
    const users = [
      user('app', { serviceAccountClientId: 'app' }),
      user('key', { credentials: [password, { type: 'webauthn' }] }),
      user('temp', { credentials: [password, otp], requiredActions: ['UPDATE_PASSWORD'] }),
      user('b32', {
        credentials: [encoded, password],
        realmRoles: ['admin'],
        attributes: { employeeNumber: ['09'] },
      }),
    ];
    const { people, warnings } = await send(
      Buffer.from(`\uFEFF${JSON.stringify({ users })}`, 'utf16le'),
    );
    expect(people.map(({ credentials }) => credentials)).toEqual([
      [],
      ['authenticator'],
      ['password', 'authenticator'],
    ]);
    expect(warnings).toEqual([
      note(1, 'service account'),
      note(2, 'passkey'),
      note(3, 'new password'),
    ]);
    const person = await find('b32');
    expect(person).toMatchObject({ roles: [], employeeNumber: '09' });
    expect(await idp.core.methods.totp.authenticators.of(idp.core.db, person.id)).toMatchObject([
      { secret: 'JBSWY3DPEHPK3PXP', algorithm: 'sha256', digits: 8, period: 60 },
    ]);
    expect((await post('{"realm": "x"}')).text).toContain('kc.sh export');
    expect((await post('{"users": [secret]}')).text).not.toContain('secret');
  });

  it('come along in a CSV, and match the password as it was typed', async () => {
    const password = 'Mu\u0308ller';
    const key = pbkdf2Sync(password, 'saltsaltsalt', 1000, 20, 'sha1').toString('base64');
    const hashes = [
      bcrypt.hashSync(password, 4).replace('$2b$', '$2y$'),
      await argon2.hash(password, {
        type: argon2.argon2i,
        memoryCost: 64,
        timeCost: 2,
        parallelism: 1,
      }),
      `$pbkdf2-sha1$i=1000$${btoa('saltsaltsalt')}$${key}`,
    ];
    const rows = hashes.map((hash, i) => `h${i}@example.com,H,"${hash}",jbsw y3dp ehpk 3pxp`);
    await send(['email,name', 'h0@example.com,H'].join('\n'));
    expect(await send(['email,name,passwordHash,totpSecret', ...rows].join('\n'))).toMatchObject({
      created: 2,
      updated: 1,
    });
    for (const name of ['h0', 'h1', 'h2']) expect((await signIn(name, password)).status).toBe(200);
  });

  it('are refused where they are unknown or too costly, and are never quoted', async () => {
    const rows = [
      'hunter2hunter2,',
      `$2b$31$${'a'.repeat(53)},`,
      `"$argon2id$v=19$m=4194304,t=1,p=1$${'a'.repeat(22)}$${'a'.repeat(43)}",`,
      ',hunter2!',
    ];
    const { text, attributes } = await post(
      [
        'email,name,passwordHash,totpSecret',
        ...rows.map((row, i) => `x${i}@example.com,X,${row}`),
      ].join('\n'),
    );
    expect(attributes.errors).toEqual([
      note(2, 'not Argon2'),
      note(3, 'more work'),
      note(4, 'more work'),
      note(5, 'base32'),
    ]);
    expect(text + idp.logLines).not.toContain('hunter2');
  });
});

describe('who holds a role', () => {
  it('keeps their email, username and credentials, and the last admin stays', async () => {
    const given = {
      username: 'boss',
      email: 'boss@example.com',
      name: 'Boss',
      employeeNumber: '1',
    };
    await idp.apply({ people: [{ ...given, roles: ['admin'] }] });
    const header = 'email,username,name,employeeNumber,department,active,passwordHash,totpSecret\n';
    const secrets = `${bcrypt.hashSync(STAPLE, 4)},JBSWY3DPEHPK3PXP`;
    expect((await send(`${header}thief@example.com,boss,Boss,1,,,,`)).errors).toEqual([
      note(2, 'cannot change their email'),
    ]);
    expect((await send(`${header}boss@example.com,,,,,no,,`)).errors).toEqual([
      note(2, 'last admin'),
    ]);

    const { warnings } = await send(`${header}boss@example.com,thief,Boss,1,Board,,${secrets}`);
    expect(warnings).toEqual([note(2, 'cannot change their username')]);
    expect(await find('boss')).toMatchObject({ ...given, department: 'Board', roles: ['admin'] });
    expect((await signIn('boss', STAPLE)).status).toBe(401);
    expect(await idp.core.db.prisma.authenticator.count()).toBe(0);
  });

  it('may import only as an admin with a fresh proof', async () => {
    const [admin, hr] = [
      await idp.addPerson({ roles: ['admin'] }),
      await idp.addPerson({ roles: ['hr'] }),
    ];
    const statusFor = async (http) =>
      (await http.post('/api/v1/imports/people', { body: sample('people-okta.csv') })).status;
    expect(await statusFor(idp.browser())).toBe(401);
    expect(await statusFor(await idp.signIn(hr, 'otp'))).toBe(403);
    expect(await statusFor(await idp.signIn(admin))).toBe(401);
    expect(await statusFor(await idp.signIn(admin, 'otp'))).toBe(200);
  });
});

it('refuses a file of more than 100,000 people', async () => {
  const { status, text } = await post(`email\n${'a\n'.repeat(100_001)}`);
  expect([status, text]).toEqual([413, expect.stringContaining('100,000 people')]);
});
