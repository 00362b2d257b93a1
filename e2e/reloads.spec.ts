import { authenticator } from '@muster/test-kit';
import {
  button,
  checkPage,
  enterCode,
  expect,
  field,
  heading,
  link,
  test,
} from './harness/index.ts';

const NEW_PASSWORD = 'nine herons beside the weir';

const keyOn = (page) => page.locator('code').textContent();
const codesOn = (page) => page.getByRole('list', { name: 'Recovery codes' });
const mailed = async (muster, { email }, subject, pattern) =>
  pattern.exec((await muster.mailbox.next(email, subject)).text)[0];

/** Expects `read` to give the same after a reload and in a second tab, and gives that. */
async function lasting(page, read, address = page.url()) {
  const first = await read(page);
  await page.reload();
  expect(await read(page)).toBe(first);
  const tab = await page.context().newPage();
  await tab.goto(address);
  expect(await read(tab)).toBe(first);
  await tab.close();
  return first;
}

async function expectLastingCodes(page) {
  await expect(codesOn(page).getByRole('listitem')).toHaveCount(10);
  await lasting(page, (tab) => codesOn(tab).textContent());
}

test('an invitation keeps its key and its recovery codes', async ({
  page,
  muster,
  signIn,
  newBrowser,
}) => {
  const person = await muster.createPerson({ password: undefined, totpSecret: undefined });
  const desk = await newBrowser();
  await signIn({ roles: ['admin'] }, { page: desk });
  const users = `${muster.urls.idp}/api/v1/users`;
  const found = await desk.request.get(users, { params: { 'filter[search]': person.email } });
  const [{ id }] = (await found.json()).data;
  await desk.request.post(`${users}/${id}/invitation`, { headers: { 'X-Requested-With': 'test' } });
  const url = await mailed(muster, person, /invitation/, /http\S+token=\S+/);

  await page.goto(url);
  await field(page, 'Password').fill('a first choice, soon regretted');
  await button(page, 'Continue').click();
  const key = await lasting(page, keyOn, url);
  await checkPage(page, 'welcome-key');
  await desk.goto(url);
  await expect(desk.getByText('Choose a password')).toBeVisible();
  await button(page, 'Go back').click();
  await field(page, 'Password').fill(NEW_PASSWORD);
  await button(page, 'Continue').click();
  expect(await keyOn(page)).toBe(key);

  await field(page, 'Code').fill(await authenticator(key)());
  await expectLastingCodes(page);
  await checkPage(page, 'welcome-codes');
  for (const width of [320, 390]) {
    await page.setViewportSize({ width, height: 740 });
    const spills = (items) => items.some((item) => item.scrollWidth > item.clientWidth);
    expect(await codesOn(page).getByRole('listitem').evaluateAll(spills)).toBe(false);
  }
  const shownAt = page.url();
  await link(page, 'Go to the portal').click();
  await expect(page.getByText('Not checked in')).toBeVisible();
  await page.goto(shownAt);
  await expect(page.getByText('no longer shown')).toBeVisible();
  await checkPage(page, 'recovery-codes-gone');
});

test('Security keeps its key and its recovery codes', async ({ page, signIn }) => {
  const person = await signIn({}, { path: '/account/authenticator' });
  await field(page, 'Your password').fill(person.password);
  await button(page, 'Continue').click();
  await enterCode(page, await person.code());
  const key = await lasting(page, keyOn);
  await expect(button(page, 'Finish set-up')).toBeEnabled();
  await field(page, 'Code').fill(await authenticator(key)());
  await expectLastingCodes(page);
  await button(page, 'I have saved them').click();
  await expect(codesOn(page)).toBeHidden();
});

test('a reload sends no wrong code again, and keeps the key of a sign-in', async ({
  page,
  muster,
  signIn,
}) => {
  const path = '/auth/sign-in?acr=urn:muster:acr:otp';
  const person = await signIn({ totpSecret: undefined }, { path });
  await button(page, 'Mail me a code').click();
  await field(page, 'Code').fill('12345');
  await button(page, 'Confirm').click();
  await expect(page.getByText('That code is not right')).toBeVisible();
  await page.waitForLoadState();
  await page.reload();
  await expect(page.getByText('That code is not right')).toBeHidden();
  await field(page, 'Code').fill(await mailed(muster, person, /code/, /\b\d{6}\b/));
  const key = await lasting(page, keyOn);
  await field(page, 'Code').fill(await authenticator(key)());
  await expectLastingCodes(page);
});

test('what was typed outlasts a reload and a wrong code', async ({ page, muster }) => {
  const person = await muster.createPerson();
  await page.goto(`${muster.urls.idp}/register`);
  await field(page, 'Full name').fill('Rae Sample');
  await field(page, 'Password').fill(NEW_PASSWORD);
  await page.reload();
  await expect(field(page, 'Full name')).toHaveValue('Rae Sample');
  await expect(field(page, 'Password')).toHaveValue('');

  await page.goto(`${muster.urls.idp}/forgot-password`);
  await field(page, 'Email or username').fill(person.email);
  await button(page, 'Mail me a link').click();
  await expect(heading(page, 'Check your mail')).toBeVisible();
  await page.reload();
  await expect(heading(page, 'Check your mail')).toBeVisible();
  await page.goto(await mailed(muster, person, /Reset/, /http\S+token=\S+/));
  await field(page, 'New password').fill(NEW_PASSWORD);
  await field(page, 'Code').fill('12345');
  await button(page, 'Save the password').click();
  await expect(page.getByText('That code is not right')).toBeVisible();
  await expect(field(page, 'New password')).toHaveValue(NEW_PASSWORD);
  await field(page, 'Code').fill(await person.code());
  await button(page, 'Save the password').click();
  await expect(heading(page, 'Your new password is saved')).toBeVisible();
  await page.reload();
  await expect(heading(page, 'Your new password is saved')).toBeVisible();
});

test('the code before a new passkey has a way back', async ({ page, signIn }) => {
  await signIn({}, { path: '/account/passkeys' });
  await link(page, 'Add a passkey').click();
  await checkPage(page, 'idp-code-with-way-back');
  await link(page, 'Go back').click();
  await expect(page.getByText('No passkeys yet')).toBeVisible();
});
