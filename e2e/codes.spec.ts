import { button, checkPage, codeDialog, enterCode, expect, test } from './harness/index.ts';

const MAIL_ONLY = { totpSecret: undefined };

test('the code in the inbox works after a reload, and on a second device', async ({
  page,
  signIn,
  muster,
  newBrowser,
}) => {
  const person = await signIn(MAIL_ONLY);
  await button(page, 'Check in').click();
  const [code] = /\b\d{6}\b/.exec((await muster.mailbox.next(person.email, /code/i)).text);
  await page.reload();

  const phone = await newBrowser();
  await signIn(person, { page: phone });
  await button(phone, 'Check in').click();
  await enterCode(phone, code);
  await expect(phone.getByRole('status').filter({ hasText: 'You are checked in' })).toBeVisible();
});

test('a lock offers only the ways that the person has', async ({ page, signIn }) => {
  await signIn(MAIL_ONLY);
  await button(page, 'Check in').click();
  const dialog = codeDialog(page);
  for (const said of ['try again', 'try again', 'now locked']) {
    await dialog.getByLabel('Code', { exact: true }).fill('12345');
    await button(page, 'Confirm').click();
    await expect(dialog.getByRole('alert')).toContainText(said);
  }
  await page.reload();
  await button(page, 'Check in').click();
  await expect(dialog).toContainText('Wait, or ask an admin to unlock them.');
  await expect(dialog).not.toContainText('recovery');
  await checkPage(page, 'code-dialog-locked');
});
