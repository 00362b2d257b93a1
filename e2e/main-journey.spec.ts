import { authenticator } from '@muster/test-kit';
import {
  browserTest as test,
  checkPage,
  codeDialog,
  enterCode,
  expect,
  startMuster,
  submitSignIn,
} from './harness/index.ts';

const admin = { username: 'ada', password: 'seven lanterns on the quay' };
const STEP_MS = 30_000;

let muster;
test.beforeAll(async () => {
  muster = await startMuster();
});
test.afterAll(() => muster.dispose());

test('from the set-up link to the first check-out', async ({ page, consoleErrors }) => {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const link = (name) => page.getByRole('link', { name, exact: true }).filter({ visible: true });
  const [setupLink] = /http\S+\/setup\?token=\S+/.exec(muster.launcher.output.stdout);
  let nextCode, enrolledAt, launcher;

  await test.step('the first admin chooses a password and enrols', async () => {
    await page.goto(setupLink);
    await checkPage(page, 'setup');
    await page.getByLabel('Full name').fill('Ada Example');
    await page.getByLabel('Email').fill('ada@example.com');
    await page.getByLabel('Username').fill(admin.username);
    await page.getByLabel('Password', { exact: true }).fill(admin.password);
    await button('Continue').click();
    await expect(page.getByRole('img', { name: /QR code/ })).toBeVisible();
    await checkPage(page, 'setup-authenticator');
    const key = await page.locator('code').textContent();
    await button('Go back').click();
    await expect(page.getByLabel('Full name')).toHaveValue('Ada Example');
    await page.getByLabel('Password', { exact: true }).fill(admin.password);
    await button('Continue').click();
    await expect(page.locator('code')).toHaveText(key);
    await page.reload();
    await expect(page.locator('code')).toHaveText(key);
    nextCode = authenticator(key);
    enrolledAt = Date.now();
    await page.getByLabel('Code', { exact: true }).fill(await nextCode());
    await link('Go to the portal').click();
  });

  await test.step('is signed in at once, and led through the first steps', async () => {
    await link('First steps').click();
    await link('Add a site').click();
    await button('Add a site').click();
    await page.getByRole('dialog').getByLabel('Name').fill('Köln Süd');
    await button('Add').click();
    await expect(page).toHaveURL(/sites\/koln-sud/);
    await page.goto(`${muster.urls.portal}/overview`);
    await expect(page.getByRole('listitem').filter({ hasText: 'Done' })).toHaveText(/^Add a site/);
    await checkPage(page, 'first-steps');
  });

  await test.step('signs in through the IdP on another day', async () => {
    await page.context().clearCookies();
    await page.goto(muster.urls.portal);
    await expect(button('Sign in')).toBeVisible();
    expect(new URL(page.url()).origin).toBe(muster.urls.idp);
    await submitSignIn(page, admin);
    await expect(page.getByText('Not checked in')).toBeVisible();
  });

  await test.step('checks in with one tap and one code', async () => {
    await page.getByText('Add a remark').click();
    await page.getByLabel('Remark').fill('First day <b>&');
    await button('Check in').click();
    await expect(codeDialog(page)).toBeVisible();
    const toldToWait = await codeDialog(page).getByText('Wait for the next one').isVisible();
    // The advice is due only until the app shows its next code.
    const sameCode = Math.floor(enrolledAt / STEP_MS) === Math.floor(Date.now() / STEP_MS);
    if (sameCode) expect(toldToWait).toBe(true);
    await checkPage(page, 'code-dialog');
    await enterCode(page, await nextCode());
    await expect(page.getByText(/Checked in since \d\d:\d\d$/)).toBeVisible();
    await checkPage(page, 'home-checked-in');
  });

  await test.step('sees it in the history, and checks out on the same proof', async () => {
    await link('History').click();
    const row = page.getByRole('row').filter({ hasText: 'First day <b>&' });
    await expect(row).toContainText('Still in');
    await expect(row).toContainText('Authenticator');
    await link('Today').click();
    await button('Check out').click();
    await expect(page.getByText('Not checked in')).toBeVisible();
    await link('History').click();
    await expect(row).toContainText(/0:0\d\sh/);
    await checkPage(page, 'history');
  });

  await test.step('the set-up link is spent', async () => {
    await page.goto(setupLink);
    await expect(page.getByRole('heading', { level: 1 })).toBeVisible();
    await expect(page.getByLabel('Full name')).toBeHidden();
    await checkPage(page, 'setup-spent');
  });

  await test.step('while the attendance service is away, the rest works', async () => {
    await muster.launcher.stop();
    launcher = await muster.start(['--without', 'attendance'], { MUSTER_ATTENDANCE: 'on' });
    await page.goto(muster.urls.portal);
    await expect(page.getByText('Checking in is not available')).toBeVisible();
    await checkPage(page, 'home-unavailable');
    await link('History').click();
    await expect(page.getByRole('heading', { name: 'Service unavailable' })).toBeVisible();
    await checkPage(page, 'error-503');
    expect(consoleErrors.splice(0)).toEqual([expect.stringContaining('status of 503')]);
    await page.goto(`${muster.urls.portal}/account/authenticator`);
    await expect(page.getByText('In use')).toBeVisible();
  });

  await test.step('where attendance is off, nothing offers it or looks broken', async () => {
    await launcher.stop();
    await muster.start(['--without', 'attendance'], { MUSTER_ATTENDANCE: 'off' });
    await page.goto(muster.urls.portal);
    await expect(link('See your apps')).toBeVisible();
    await expect(page.getByRole('navigation', { name: 'Main' }).getByRole('group')).toContainText([
      'Identities',
      'Account',
    ]);
    await expect(page.getByText(/^(Today|History|Sites)$/)).toHaveCount(0);
    await checkPage(page, 'home-sign-in-only');
    await page.goto(`${muster.urls.portal}/profile`);
    await expect(page.getByLabel('Full name')).toHaveValue('Ada Example');
    expect((await page.goto(`${muster.urls.portal}/history`)).status()).toBe(404);
    await expect(page.getByText('does not record attendance')).toBeVisible();
  });
});
