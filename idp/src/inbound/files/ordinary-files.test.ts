import { pbkdf2Sync } from 'node:crypto';
import bcrypt from 'bcryptjs';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { startTestIdp } from '../../../test/setup.ts';

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
beforeEach(() => idp.core.db.execute('DELETE FROM people'));
afterAll(() => idp.stop());

const post = (body, query = '', headers = {}) =>
  idp.browser().post(`/api/v1/operator/imports/people?${query}`, {
    body,
    headers,
    token: idp.settings.operatorToken,
  });
const send = async (...given) => (await post(...given)).attributes;
const note = (row, words) => ({ row, message: expect.stringContaining(words) });

async function postForm(files, sites, query) {
  const form = new FormData();
  for (const [name, text] of Object.entries(files)) form.append('file', new File([text], name));
  if (sites) form.set('sites', JSON.stringify(sites));
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  return post(Buffer.from(await encoded.arrayBuffer()), query, headers);
}

describe('columns', () => {
  it('under their usual headers are read, and a badge replaces no number', async () => {
    await send('email,name,employeeNumber\nal@example.com,Al Sample,7');
    const { people } = await send(`Email,Name,Badge ID,Reporting Manager,Activated
      al@example.com,,B7,,TRUE\nbo@example.com,Bo,B8,Al Sample,FALSE`);
    expect(people).toMatchObject([
      { employeeNumber: '7', active: true },
      { employeeNumber: 'B8', active: false },
    ]);
    expect(await idp.core.db.prisma.person.count({ where: { managerId: { not: null } } })).toBe(1);
  });

  const withColumn = (header, ...values) =>
    [`email,name,${header}`, ...values.map((value, at) => `p${at}@example.com,P,${value}`)].join(
      '\n',
    );

  it.each([
    ['Employment Status', 'Full-time', 'Part-time'],
    ['Still employed?', 'yes', 'no'],
    ['Is_Deleted', '0', '1'],
    ['Emp. Status', 'A', 'T'],
    ['Lifecycle', 'Active', 'Terminated'],
    ['State', 'active', 'blocked'],
    ['Termination Date', '', '2026-03-31'],
    ['Austrittsdatum', '', '31.03.2026'],
  ])('such as %s stop the import until they are mapped', async (header, ...values) => {
    const { status, text } = await post(withColumn(header, ...values));
    expect([status, text]).toEqual([422, expect.stringContaining('looks like')]);
    expect(await idp.core.db.prisma.person.count()).toBe(0);
    expect((await send(withColumn(header, ...values), 'map=%233%3D')).created).toBe(2);
  });

  it.each([
    ['State', 'CA', 'NY'],
    ['Marital Status', 'S', 'M'],
    ['2sv Enrolled [READ ONLY]', 'True', 'False'],
    ['externalUserState', 'Accepted', ''],
    ['Remote', 'yes', 'no'],
    ['Termination Date', '', ''],
    ['Termination Date,Status', ',Active', '2026-03-31,Terminated'],
  ])('such as %s raise no question', async (header, ...values) => {
    expect((await send(withColumn(header, ...values), 'dryRun=true')).created).toBe(2);
  });

  it('that give two employee numbers are a question', async () => {
    const { text } = await post(withColumn('Employee ID,Payroll Number', '1,901'));
    expect(text).toContain('could each be the employee number');
  });
});

it("leaves out Entra ID's guests, and addresses that are no mailbox", async () => {
  const header = 'userPrincipalName,displayName,mail,userType\n';
  const external = 'al_example.net#EXT#@corp.example,Al,,Member\n';
  const others = 'bo@corp.example,Bo,bo@example.net,Guest\ncy@corp.example,Cy,,Member';
  expect(await send(header + external)).toMatchObject({
    people: [],
    warnings: [note(2, 'no mailbox')],
  });
  expect(await send(header + external + others)).toMatchObject({
    people: [{ name: 'Cy' }],
    warnings: [note(2, 'no mailbox'), note(3, 'guest')],
    errors: [],
  });
});

it('makes no second person of a number without its zeros', async () => {
  const header = 'email,name,employeeNumber\n';
  await send(`${header}al@example.com,Al Sample,00107`);
  expect((await send(`${header}new@example.com,Al Sample,107`)).people).toMatchObject([
    { action: 'update', email: 'new@example.com', employeeNumber: '00107' },
  ]);
  const others = 'bo@example.com,Bo,107\ncy@example.com,Cy,8\ndi@example.com,Di,008';
  expect((await send(header + others)).errors).toEqual([
    note(2, 'only in its zeros from "00107" of new@example.com'),
    note(4, 'from "8" in row 3'),
  ]);
});

it('finds a site by its name, and reports those that it cannot find', async () => {
  const sites = [
    { key: 'nyc', name: 'New York' },
    { key: 'works-1', name: 'Works' },
    { key: 'works-2', name: 'Works' },
  ];
  const rows = ['new york', 'NYC', 'Works 2', '', 'Berlni', 'Works', 'Berlni'].map(
    (site, at) => `p${at}@example.com,P,${site}`,
  );
  const files = { 'staff.csv': ['email,name,Location', ...rows].join('\n') };
  const { people, unknownSites } = (await postForm(files, sites, 'site=New%20York')).attributes;
  expect(people.map(({ site }) => site).join()).toBe('nyc,nyc,works-2,nyc,Berlni,Works,Berlni');
  expect(unknownSites).toEqual([
    { site: 'Berlni', people: 2, firstRow: 6 },
    { site: 'Works', people: 1, firstRow: 7 },
  ]);
  expect((await postForm(files, [{ key: 7 }])).code).toBe('invalid_form');
});

describe("Keycloak's export", () => {
  const user = (username, more) => ({ username, email: `${username}@example.com`, ...more });
  const file = (members) => JSON.stringify({ realm: 'acme', ...members });

  it('keeps passwords in the older form, and in bcrypt', async () => {
    const password = 'sample pass phrase';
    const flat = {
      hashedSaltedValue: pbkdf2Sync(password, 'sixteen byte salt', 99, 64, 'sha256').toString(
        'base64',
      ),
      ...{ salt: btoa('sixteen byte salt'), hashIterations: 99, algorithm: 'pbkdf2-sha256' },
    };
    const hash = bcrypt.hashSync(password, 4);
    const stored = {
      flat,
      flatbcrypt: { hashedSaltedValue: hash, algorithm: 'bcrypt' },
      bcrypt: { secretData: JSON.stringify({ value: hash, salt: '' }) },
      plain: { value: password },
    };
    const app = { type: 'totp', hashedSaltedValue: '12345678901234567890', digits: 6, period: 30 };
    const users = Object.entries(stored).map(([name, credential]) =>
      user(name, { credentials: [{ type: 'password', ...credential }, app] }),
    );
    const { warnings, people } = await send(file({ users }));
    expect(warnings).toEqual([note(4, 'plain text')]);
    expect(people[0].credentials).toEqual(['password', 'authenticator']);
    for (const identifier of ['flat', 'flatbcrypt', 'bcrypt']) {
      const { status } = await idp
        .browser()
        .post('/api/v1/auth/login', { json: { identifier, password } });
      expect(status).toBe(200);
    }
  });

  it('goes in as one import, with a note on federated users', async () => {
    const files = {
      'acme-users-10.json': file({ users: [user('cy'), user('di', { federationLink: 'ldap' })] }),
      'acme-users-2.json': file({ users: [user('al'), user('bo')] }),
      'acme-federated-users-0.json': file({ federatedUsers: [{ id: 'f:1' }, { id: 'f:2' }] }),
      'acme-realm.json': file({}),
    };
    const { people, warnings } = (await postForm(files)).attributes;
    expect(people.map(({ username }) => username)).toEqual(['al', 'bo', 'cy', 'di']);
    expect(warnings).toEqual([
      note(4, 'Invite this person. See user 2 of "acme-users-10.json"'),
      note(5, '2 federated users'),
    ]);
  });

  it.each([
    ['master-users-0.json', file({ realm: 'master', users: [] }), 'are from the realms'],
    ['acme-users-1.json', '{"users": [', 'acme-users-1.json" is not valid JSON'],
    ['acme-users-2.json', `[${'{},'.repeat(3_000_000)}{}]`, 'more than 3 million objects'],
    ['staff.csv', 'email,name', 'one at a time'],
  ])('is refused whole beside %s', async (name, text, cause) => {
    const { body } = await postForm({
      'acme-users-0.json': file({ users: [user('al')] }),
      [name]: text,
    });
    expect(body.errors[0].detail).toContain(cause);
    expect(await idp.core.db.prisma.person.count()).toBe(0);
  });
});
