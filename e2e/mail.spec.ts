import { strictSmtp } from '@muster/test-kit';
import {
  browserTest as test,
  button,
  checkPage,
  codeDialog,
  enterCode,
  expect,
  field,
  link,
  openSession,
  startMuster,
} from './harness/index.ts';

const NO_RELAY = '550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain';

// A Muster of its own, because its mail server refuses.
let muster, smtp;
test.beforeAll(async () => {
  smtp = await strictSmtp();
  muster = await startMuster({ env: { SMTP_URL: smtp.url } });
});
test.afterAll(() => muster.dispose().finally(smtp.stop));

test('everyone is told that mail is stuck, and an admin gets it going', async ({
  page,
  newBrowser,
}) => {
  test.slow();
  const { portal, idp } = muster.urls;
  const card = page.locator('section', { has: button(page, 'Send a test mail') });
  async function sendTestMail(): Promise<void> {
    await button(page, 'Send a test mail').click();
    await button(page.getByRole('dialog'), 'Send').click();
  }
  await openSession(page, muster, await muster.createPerson({ roles: ['admin'] }), 'otp');
  await page.goto(`${portal}/overview`);
  await sendTestMail();
  await expect(card).toContainText(/The mail server took the test mail\s*250/);
  await expect(card).toContainText('No mail is waiting.');
  await checkPage(page, 'overview-mail-calm');

  smtp.rules.recipient = (to) => (to.startsWith('typo') ? '550 5.1.1 User unknown' : NO_RELAY);
  const worker = await muster.createPerson({ totpSecret: undefined });
  const phone = await newBrowser();
  await test.step('whoever waits for a code', async () => {
    await openSession(phone, muster, worker, 'password');
    await phone.goto(`${portal}/auth/sign-in?acr=urn:muster:acr:email`);
    await expect(phone).toHaveURL(new RegExp(`^${idp}`));
    await button(phone, 'Mail me a code').click();
    await expect(phone.getByText('has not left')).toBeVisible();
    await checkPage(phone, 'sign-in-code-stuck');
    await phone.goto(portal);
    await button(phone, 'Check in').click();
    await expect(codeDialog(phone)).toContainText('has not left, because mail is not working');
    await checkPage(phone, 'code-dialog-stuck');
  });

  await test.step('the admin and muster doctor', async () => {
    await page.goto(`${portal}/people/new`);
    await field(page, 'Full name').fill('Ty Po');
    await field(page, 'Email').fill('typo@example.com');
    await field(page, 'Username').fill('typo');
    await button(page, 'Add the person').click();
    await expect(page.getByText('Added Ty Po')).toBeVisible();
    await expect(async () => {
      await page.goto(`${portal}/overview`);
      await expect(card).toContainText('stuck, 1 dropped', { timeout: 1000 });
    }).toPass();
    await expect(page.getByRole('main').getByRole('heading').nth(1)).toHaveText('Mail');
    await expect(card).toContainText(worker.email);
    await expect(card.getByRole('status')).toContainText(NO_RELAY);
    await checkPage(page, 'overview-mail-stuck');
    await sendTestMail();
    await expect(card.getByRole('alert')).toContainText('does not relay for Muster');

    const { status, stdout } = await muster.run(['doctor']);
    expect(status).toBe(1);
    expect(stdout).toMatch(/FAIL +mail .*stuck and 1 dropped \(550 5\.7\.54.*does not relay/);
  });

  await link(page, 'See all unsent mail').click();
  await expect(page.getByRole('row', { name: 'typo@example.com' })).toContainText('User unknown');
  await checkPage(page, 'mail');
  await button(page, 'Discard the mail to typo@example.com').click();
  await button(page.getByRole('dialog'), 'Discard').click();
  await expect(page.getByRole('row', { name: 'typo@example.com' })).toHaveCount(0);

  delete smtp.rules.recipient;
  await button(page, 'Send all again').click();
  await expect(codeDialog(phone)).toContainText('We mailed a code to');
  await enterCode(phone, /\b\d{6}\b/.exec((await smtp.next(worker.email)).text)[0]);
  await expect(phone.getByText('You are checked in').first()).toBeVisible();
  expect(await muster.cli('doctor')).toMatch(/ok +mail/);

  await page.getByRole('link', { name: 'Attendance (0)' }).click();
  await expect(page).toHaveURL(/of=attendance/);
  await sendTestMail();
  await expect(card).toContainText('The mail server took the test mail');
});
