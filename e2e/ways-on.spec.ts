import { randomUUID } from 'node:crypto';
import { button, checkPage, expect, field, heading, test } from './harness/index.ts';

test('someone in no allowed group sees why, and goes back to the app', async ({
  page,
  muster,
  signIn,
}) => {
  const redirectUri = `${muster.urls.idp}/sample-callback`;
  const app = { clientId: 'closed-ledger', name: 'Sample Ledger', kind: 'spa', scopes: ['openid'] };
  await muster.createPerson({ groups: ['Ledger'] });
  await muster.apply({
    apps: [{ ...app, redirectUris: [redirectUri], allowedGroups: ['Ledger'] }],
  });
  await signIn();
  const query = new URLSearchParams({
    client_id: app.clientId,
    redirect_uri: redirectUri,
    response_type: 'code',
    scope: 'openid',
    code_challenge: 'a'.repeat(43),
    code_challenge_method: 'S256',
  });
  await page.goto(`${muster.urls.idp}/oauth/authorize?${query}`);
  await expect(heading(page, 'You have no access to Sample Ledger')).toBeVisible();
  await checkPage(page, 'idp-no-access');
  await button(page, 'Back to Sample Ledger').click();
  await expect(page).toHaveURL(/sample-callback\?error=access_denied/);
});

test('a new email is cancelled before it is confirmed', async ({ page, signIn }) => {
  const person = await signIn({}, { level: 'otp', path: '/profile' });
  await button(page, 'Change email').click();
  await field(page, 'New email').fill(`typo-${person.email}`);
  await field(page, 'Your password').fill(person.password);
  await button(page, 'Mail me a link').click();
  await expect(page.getByText('Open the link in our mail')).toBeVisible();
  await checkPage(page, 'profile-pending-email');
  await button(page, 'Cancel the change').click();
  await expect(page.getByText('Open the link in our mail')).toBeHidden();
});

test('an exact name wins as manager, and a leaver is refused', async ({ page, muster, signIn }) => {
  const surname = `Lee${randomUUID().slice(0, 8)}`;
  const ann = await muster.createPerson({ name: `Ann ${surname}` });
  await muster.createPerson({ name: `Anna ${surname}ds` });
  await muster.createPerson({ name: `Lou ${surname}`, active: false });
  await signIn({ roles: ['admin'] }, { path: '/people/new' });
  await field(page, 'Full name').fill('New Sample');
  await field(page, 'Email').fill(`${surname}@example.com`);
  const manager = field(page, 'Manager');
  await manager.fill(`Lou ${surname}`);
  await manager.press('Enter');
  await expect(manager).toHaveAccessibleDescription(/is deactivated/);
  await manager.fill(`ann ${surname}`);
  await manager.press('Enter');
  await expect(manager).toHaveValue(ann.email);
});
