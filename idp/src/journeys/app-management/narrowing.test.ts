import { SYSTEM } from '@muster/service-kit/audit';
import { SECOND } from '@muster/service-kit/time';
import { basic, eventually, httpClient, testServers } from '@muster/test-kit';
import { ACR, createTokenGuard } from '@muster/token-guard';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { withPolicy } from '../../../test/account.ts';
import { addStaff } from '../../../test/admin.ts';
import { isActive, refresh, tokensFor } from '../../../test/oauth.ts';
import { interrupt } from '../../../test/races.ts';
import { startTestIdp } from '../../../test/setup.ts';
import { changePolicy } from '../../base/policy/change.ts';

let idp, admin, guard;

beforeAll(async () => {
  idp = await startTestIdp();
  admin = await addStaff(idp, { roles: ['admin'] });
  const service = await idp.addApp();
  guard = createTokenGuard({ ...service, issuer: idp.url, audience: 'urn:muster:attendance' });
  await guard.ready;
});
afterAll(async () => {
  await guard.close();
  await idp.stop();
});

const check = (token) => guard.check({ headers: { authorization: `Bearer ${token}` } });

async function tokenOf({ http }) {
  const form = { grant_type: 'client_credentials', scope: 'attendance' };
  return (await http.post('/oauth/token', { form })).body.access_token;
}

/** After the change, an API and introspection both refuse the one token, and take the other. */
async function expectRevocation(app, { lost, kept }, change) {
  await Promise.all([check(lost), check(kept)]);
  expect((await change()).status).toBeLessThan(300);
  await eventually(() => expect(check(lost)).rejects.toMatchObject({ code: 'invalid_token' }));
  await check(kept);
  expect([await isActive(app, lost), await isActive(app, kept)]).toEqual([false, true]);
}

/** An app for two new groups, and tokens of someone in each. The second has given a code. */
async function twoGroups(name) {
  const groups = [`${name} 1`, `${name} 2`];
  const first = await idp.addPerson({ groups: [groups[0]] });
  const second = await idp.addPerson({ groups: [groups[1]] });
  const app = await idp.addApp({ allowedGroups: groups });
  const scope = 'openid attendance email';
  const lost = (await tokensFor(await idp.signIn(first), app, { scope })).access_token;
  const kept = (await tokensFor(await idp.signIn(second, 'otp'), app)).access_token;
  return { app, groups, first, second, tokens: { lost, kept } };
}

it.each([
  ['groups', { allowedGroups: ['groups 2'] }],
  ['level', { minimumAcr: 'otp' }],
  ['scopes', { scopes: ['openid', 'attendance'] }],
])("narrowing an app's %s revokes just the tokens that no longer qualify", async (name, json) => {
  const { app, tokens } = await twoGroups(name);
  await expectRevocation(app, tokens, () => admin.patch(`/apps/${app.clientId}`, json));
});

it('leaving the group that admitted someone revokes their tokens', async () => {
  const { app, first, tokens } = await twoGroups('left');
  await expectRevocation(app, tokens, () => admin.patch(`/users/${first.id}`, { groups: [] }));
});

it('deleting that group does too', async () => {
  const { app, groups, tokens } = await twoGroups('deleted');
  const [{ id }] = await admin.list(`/groups?filter[search]=${groups[0]}`);
  await expectRevocation(app, tokens, () => admin.delete(`/groups/${id}`));
});

it("raising the organisation's level revokes the tokens of sessions below it", async () => {
  const { app, tokens } = await twoGroups('policy');
  await expectRevocation(app, tokens, async () => {
    await withPolicy(idp, { minimumAcr: 'otp' }, async () => {});
    return admin.get('/policy');
  });
});

it("taking a scope from a machine revokes the tokens that hold it, by a file's change too", async () => {
  const orders = { identifier: 'urn:example:orders', name: 'Orders', scopes: ['orders'] };
  await idp.apply({ apis: [orders] });
  const [app, other] = [await idp.addApp({ scopes: ['attendance', 'orders'] }), await idp.addApp()];
  const tokens = { lost: await tokenOf(app), kept: await tokenOf(other) };
  const narrower = { apps: [{ clientId: app.clientId, scopes: ['orders'] }] };
  await expectRevocation(app, tokens, () => idp.apply(narrower));
});

it('a rehearsal, and a change that narrows nothing, revoke nothing', async () => {
  const app = await idp.addApp();
  const tokens = await tokensFor(await idp.signIn(await idp.addPerson()), app);
  await idp.apply({ apps: [{ clientId: app.clientId, minimumAcr: ACR.otp }], dryRun: true });
  await idp.apply({ apps: [{ clientId: app.clientId, name: 'Renamed' }] });
  expect((await refresh(app, tokens.refresh_token)).status).toBe(200);
});

it.skipIf(!testServers).each([
  ['loses its scope', 'grants', (path) => admin.patch(path, { scopes: ['openid'] })],
  ['is deleted', 'audit_log', (path) => admin.delete(path)],
])('a token issued while its app %s is revoked too', async (_, table, change) => {
  const app = await idp.addApp();
  let late;
  const { status } = await interrupt(idp, {
    hold: (tx) => tx.execute(`LOCK TABLE ${table}`),
    send: () => change(`/apps/${app.clientId}`),
    async meanwhile() {
      idp.clock.advance(SECOND);
      await check((late = await tokenOf(app)));
    },
  });
  expect(status).toBeLessThan(300);
  await eventually(() => expect(check(late)).rejects.toMatchObject({ code: 'invalid_token' }));
});

it('the second round of a revocation is tried again when it fails', async () => {
  const { db } = idp.core;
  const app = await idp.addApp();
  const rounds = () =>
    db.execute("SELECT FROM events WHERE type = 'client.revoked' AND detail->>'clientId' = $1", [
      app.clientId,
    ]);
  await db.execute('ALTER TABLE spent_values ADD CONSTRAINT refuse CHECK (false) NOT VALID');
  expect((await admin.delete(`/apps/${app.clientId}`)).status).toBe(204);
  expect(await rounds()).toBe(1);
  await db.execute('ALTER TABLE spent_values DROP CONSTRAINT refuse');
  await eventually(async () => {
    idp.clock.advance(SECOND);
    expect(await rounds()).toBe(2);
  });
});

it('a change of policy is enforced even if its request ends with the commit', async () => {
  const { app, tokens } = await twoGroups('cut short');
  const demand = (minimumAcr) =>
    idp.core.db.transaction((tx) => changePolicy(idp.core, tx, SYSTEM, { minimumAcr }));
  await demand(ACR.otp);
  const grants = () => idp.core.db.prisma.grant.count({ where: { clientId: app.clientId } });
  await eventually(async () => expect(await grants()).toBe(1));
  await demand(ACR.password);
  expect(await isActive(app, tokens.lost)).toBe(false);
});

it('a step-up does not reissue a scope that the app has lost', async () => {
  const [app, person] = [await idp.addApp(), await idp.addPerson()];
  const { access_token } = await tokensFor(await idp.signIn(person), app);
  // No grant is revoked, as for one that was made while the change spread.
  await idp.core.db.transaction(async (tx) => {
    await tx.prisma.app.update({ where: { clientId: app.clientId }, data: { scopes: ['openid'] } });
    await idp.core.apps.changed(tx);
  });
  const answer = await httpClient(idp.url).put('/api/v1/auth/otp', {
    headers: basic(person.id, person.code()),
    json: { subject_token: access_token },
  });
  expect(answer.code).toBe('no_session');
});

it('a file that moves people to a group and admits it revokes only the tokens of others', async () => {
  const { app, first, second, tokens } = await twoGroups('moved');
  const move = ({ username, name, email }, group) => ({ username, name, email, groups: [group] });
  await expectRevocation(app, tokens, () =>
    idp.apply({
      people: [move(first, 'moved out'), move(second, 'moved in')],
      apps: [{ clientId: app.clientId, allowedGroups: ['moved in'] }],
    }),
  );
});

it('a file that only takes someone out of a group revokes their tokens', async () => {
  const { app, first, tokens } = await twoGroups('filed');
  const { username, name, email } = first;
  const people = [{ username, name, email, groups: [] }];
  await expectRevocation(app, tokens, () => idp.apply({ people }));
});
