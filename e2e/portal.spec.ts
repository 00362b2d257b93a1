import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { authenticator } from '@muster/test-kit';
import {
  button,
  checkPage,
  codeDialog,
  enterCode,
  expect,
  heading,
  submitSignIn,
  test,
} from './harness/index.ts';

test('a mailed code checks in, and lets someone enrol their first authenticator', async ({
  page,
  signIn,
  muster,
}) => {
  const person = await signIn({ totpSecret: undefined });
  await checkPage(page, 'home');

  await button(page, 'Check in').click();
  await expect(codeDialog(page)).toContainText('We mailed a code to');
  await codeDialog(page).getByRole('button', { name: 'Close' }).click();
  await expect(page.getByRole('alert')).toContainText('Nothing has changed');

  // Too soon for a second mail, so the first one's code serves.
  await button(page, 'Check in').click();
  await expect(codeDialog(page)).toContainText('You asked for a code a moment ago');
  await checkPage(page, 'code-dialog-mail');
  const [code] = /\b\d{6}\b/.exec((await muster.mailbox.next(person.email, /code/i)).text);
  // On a phone, the code is read in another app. Coming back reloads the page's data.
  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await page.getByLabel('Code', { exact: true }).fill(code === '000000' ? '000001' : '000000');
  await expect(codeDialog(page).getByRole('alert')).toContainText(/wrong|not right/i);
  await enterCode(page, `${code.slice(0, 3)} ${code.slice(3)}`);
  await expect(page.getByRole('status').filter({ hasText: 'You are checked in' })).toBeVisible();
  await page.goto('/history');
  await expect(page.getByRole('cell', { name: 'Mailed code' })).toBeVisible();

  await page.goto('/account/authenticator');
  const password = page.getByLabel('Your password');
  await password.fill('not the password');
  await button(page, 'Continue').click();
  await expect(password).toHaveAttribute('aria-invalid', 'true');
  await expect(password).toHaveValue('not the password');
  await checkPage(page, 'authenticator');
  await password.fill(person.password);
  await button(page, 'Continue').click();
  await page.getByLabel('Code', { exact: true }).fill('1');
  await button(page, 'Finish set-up').click();
  await expect(page.getByLabel('Code', { exact: true })).toHaveAttribute('aria-invalid', 'true');
  await button(page, 'Start again').click();
  await password.fill(person.password);
  await button(page, 'Continue').click();
  const nextCode = authenticator(await page.locator('code').textContent());
  await expect(page.getByLabel('Code', { exact: true })).not.toHaveAttribute('aria-invalid');
  await checkPage(page, 'authenticator-key');
  await page.getByLabel('Code', { exact: true }).fill(await nextCode());
  await expect(page.getByText('In use')).toBeVisible();
});

test('a page asks for a code, then lists, searches and pages everyone’s attendance', async ({
  page,
  signIn,
  muster,
  newBrowser,
}) => {
  const site = `kolkata-${randomUUID().slice(0, 8)}`;
  await muster.apply({ sites: [{ key: site, name: 'Kolkata', timeZone: 'Asia/Kolkata' }] });
  const desk = await newBrowser();
  const worker = await signIn({ site }, { page: desk, level: 'otp' });
  for (let punch = 0; punch < 101; punch++) {
    const answer = await desk.request.post(`${muster.urls.portal}/_root.data?index`, {
      headers: { origin: muster.urls.portal },
      form: { intent: punch % 2 ? 'out' : 'in' },
    });
    expect(answer.status()).toBe(200);
  }

  const hr = await signIn({ roles: ['hr'] }, { level: 'password', path: '/attendance' });
  await codeDialog(page).getByRole('button', { name: 'Close' }).click();
  await checkPage(page, 'needs-a-code');
  const menu = page.getByRole('navigation', { name: 'Main' });
  await menu.getByText('My time').click();
  await menu.getByRole('link', { name: 'Today' }).click();
  await expect(page.getByRole('heading', { name: 'Today' })).toBeVisible();
  await expect(page.getByRole('main')).toBeFocused();
  await menu.getByText('Team', { exact: true }).click();
  await menu.getByRole('link', { name: 'Attendance', exact: true }).click();
  await enterCode(page, await hr.code());

  const rows = page.getByRole('row').filter({ hasText: worker.name });
  await page.getByLabel('Search').fill('nobody has this name');
  await expect(page.getByText('Nothing matches')).toBeVisible();
  await page.getByLabel('Search').fill(worker.employeeNumber);
  await expect(rows).toHaveCount(50);
  await expect(rows.first()).toContainText(/\d\d:\d\d \(Kolkata\)/);
  await page.getByRole('link', { name: 'Next page' }).click();
  await expect(rows).toHaveCount(1);
  await checkPage(page, 'attendance');
  await page.getByRole('link', { name: 'Clear' }).click();
  await expect(page.getByLabel('Search')).toHaveValue('');

  await page.goto('/sites?after=5000');
  await expect(page.getByText('Nothing is left on this page')).toBeVisible();
  await page.getByRole('link', { name: 'First page' }).click();
  await expect(page.getByRole('table')).toBeVisible();
});

test('a download that needs a code waits for it', async ({ page, signIn }) => {
  const path = '/confirm?acr=urn:muster:acr:otp&returnTo=/manifest.webmanifest&back=/history';
  const person = await signIn({}, { path });
  await page.route('**/manifest.webmanifest', (route) =>
    route.fulfill({ body: '{}', headers: { 'content-disposition': 'attachment' } }),
  );
  await codeDialog(page).getByRole('button', { name: 'Close' }).click();
  await checkPage(page, 'confirm');
  await page.reload();
  const download = page.waitForEvent('download');
  await enterCode(page, await person.code());
  await download;
  await expect(heading(page, 'Your download has started')).toBeVisible();
  await expect(page.getByRole('link', { name: 'Go back' })).toHaveAttribute('href', '/history');
});

test('tabs that all need new tokens at once stay signed in', async ({ page, signIn, muster }) => {
  const { code: _, ...person } = await signIn();
  // A change of roles revokes both access tokens.
  await muster.apply({ people: [{ ...person, roles: ['auditor'] }] });
  const paths = Array.from({ length: 12 }, (_, tab) => (tab % 2 ? '/' : '/history'));
  const answers = await Promise.all(
    paths.map((path) => page.request.get(path, { maxRedirects: 0 })),
  );
  expect(answers.map((answer) => answer.status())).toEqual(paths.map(() => 200));
  await page.reload();
  await expect(
    page.getByRole('navigation', { name: 'Main' }).getByText('Team', { exact: true }),
  ).toBeVisible();
});

test('what was typed outlasts a lost connection and an ended session', async ({
  page,
  signIn,
  muster,
  consoleErrors,
}) => {
  const person = await signIn();
  await page.getByText('Add a remark').click();
  await page.getByLabel('Remark').fill('Working from the depot');
  await page.route('**/_root.data*', (route) => route.abort(), { times: 1 });
  await button(page, 'Check in').click();
  await page.getByRole('link', { name: 'Try again' }).click();
  await expect(page.getByLabel('Remark')).toHaveValue('Working from the depot');
  expect(consoleErrors.splice(0).join()).toContain('ERR_FAILED');

  const headers = { 'X-Requested-With': 'test' };
  await page.request.post(`${muster.urls.idp}/api/v1/auth/logout`, { headers });
  await muster.operator('attendance', '/sync');
  await button(page, 'Check in').click();
  await expect(button(page, 'Sign in')).toBeVisible();
  await checkPage(page, 'idp-sign-in');
  await submitSignIn(page, person);
  await expect(page.getByLabel('Remark')).toHaveValue('Working from the depot');
});

test('a draft keeps a setting that is only named after codes', async ({
  page,
  signIn,
  consoleErrors,
}) => {
  await signIn({ roles: ['admin'] }, { path: '/policy' });
  await expect(button(page, 'Save the policy')).toBeEnabled();
  await page.getByLabel('Allow codes by mail').uncheck();
  await page.route('**/policy.data*', (route) => route.abort(), { times: 1 });
  await button(page, 'Save the policy').click();
  await page.getByRole('link', { name: 'Try again' }).click();
  await expect(page.getByLabel('Allow codes by mail')).not.toBeChecked();
  expect(consoleErrors.splice(0).join()).toContain('ERR_FAILED');
});

test('signing out on a phone ends the session everywhere', async ({ page, signIn, context }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await signIn({}, { path: '/history' });
  await checkPage(page, 'history-empty');
  const cookies = await context.cookies();
  await button(page, 'Menu').click();
  await checkPage(page, 'menu');
  await button(page, 'Sign out').click();
  await expect(heading(page, 'You are signed out')).toBeVisible();
  await checkPage(page, 'signed-out');

  await context.addCookies(cookies);
  await page.getByRole('link', { name: 'Sign in again' }).click();
  await expect(page.getByLabel('Username, email or phone')).toBeVisible();
});

test('each error has a page that says what to do', async ({ page, signIn, consoleErrors }) => {
  async function expectPage(path, status, title, way) {
    expect((await page.goto(path)).status()).toBe(status);
    await expect(heading(page, title)).toBeVisible();
    await expect(page.getByRole('link', { name: way, exact: true })).toBeVisible();
    await checkPage(page, `error-${status}`);
  }
  await expectPage('/auth/callback?code=old&state=old', 401, 'You are not signed in', 'Sign in');
  expect(consoleErrors.splice(0)).toEqual([expect.stringContaining('status of 401')]);
  await signIn();
  await expect(page.getByRole('link', { name: 'Attendance', exact: true })).toBeHidden();
  await expectPage('/attendance', 403, 'You do not have access', 'Go to the home page');
  await expectPage('/history?from=never', 400, 'That did not work', 'Clear the filters');
  await expectPage('/no/such/page', 404, 'Page not found', 'Go to the home page');

  await page.route('**/history.data*', (route) => route.fulfill({ body: 'damaged' }));
  await page.getByRole('link', { name: 'History' }).click();
  await expect(heading(page, 'Something went wrong')).toBeVisible();
  await checkPage(page, 'error-500');
  consoleErrors.length = 0;
});

test.describe('far away, in another language', () => {
  test.use({ locale: 'de-CH', timezoneId: 'Pacific/Auckland' });

  test('the home page hydrates, is light and can be installed', async ({ page, signIn }) => {
    const scripts = new Map();
    page.on('response', (response) => {
      if (response.url().endsWith('.js')) scripts.set(response.url(), response.body());
    });
    await signIn();
    await expect(button(page, 'Kommen')).toBeEnabled();
    await expect(page.getByText(/(tag|woch), \d+\. \p{L}+$/u)).toBeVisible();

    const bodies = await Promise.all(scripts.values());
    const bytes = bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
    expect(bytes).toBeGreaterThan(50_000);
    expect(bytes).toBeLessThan(160_000);

    const devtools = await page.context().newCDPSession(page);
    const { errors, data } = await devtools.send('Page.getAppManifest');
    expect(errors).toEqual([]);
    for (const { src, type } of JSON.parse(data).icons) {
      expect((await page.request.get(src)).headers()['content-type']).toContain(type);
    }
  });
});
