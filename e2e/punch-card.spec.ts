import {
  button,
  checkPage,
  codeDialog,
  enterCode,
  expect,
  field,
  link,
  submitSignIn,
  test,
} from './harness/index.ts';

async function press(page, name, remark) {
  await expect(button(page, name)).toBeEnabled();
  await page.getByText('Add a remark').click();
  await field(page, 'Remark').fill(remark);
  await button(page, name).click();
}

test('every punch button keeps the remark', async ({ page, signIn }) => {
  await signIn({}, { level: 'otp' });
  for (const [name, remark, said] of [
    ['Check in', 'Depot', 'You are checked in'],
    ['Start a break', 'Lunch', 'Your break has started'],
    ['End the break', 'Back early', 'Your break has ended'],
    ['Start a break', 'Dentist', 'Your break has started'],
    ['Check out', 'Not coming back', 'You are checked out'],
  ]) {
    await press(page, name, remark);
    await expect(page.getByText(said)).toBeVisible();
    await expect(field(page, 'Remark')).toBeHidden();
  }
  await page.goto('/history?search=dentist');
  const all = 'Depot · Lunch · Back early · Dentist · Not coming back';
  await expect(page.getByRole('cell', { name: all })).toBeVisible();
});

test('a punch after the session has ended is said not to be made, in any tab', async ({
  page,
  signIn,
  muster,
}) => {
  const person = await signIn({}, { level: 'otp' });
  await button(page, 'Check in').click();
  await expect(button(page, 'Check out')).toBeVisible();
  const headers = { 'X-Requested-With': 'test' };
  await page.request.post(`${muster.urls.idp}/api/v1/auth/logout`, { headers });
  await muster.operator('attendance', '/sync');
  await press(page, 'Check out', 'Train at five');
  await submitSignIn(page, person);

  const notice = (tab) => tab.getByText('Your check-out was not recorded');
  await expect(notice(page)).toBeVisible();
  await expect(field(page, 'Remark')).toHaveValue('Train at five');
  await checkPage(page, 'punch-unmade');
  const later = await page.context().newPage();
  await later.goto(muster.urls.portal);
  await expect(notice(later)).toBeVisible();

  await button(page, 'Check out').click();
  await enterCode(page, await person.code());
  await expect(page.getByText('Not checked in')).toBeVisible();
  await expect(notice(page)).toBeHidden();
  await link(page, 'History').click();
  await expect(page.getByRole('cell', { name: 'Train at five' })).toBeVisible();
});

test('a punch that a reload cut short is told only to whoever pressed it', async ({
  page,
  signIn,
}) => {
  const person = await signIn();
  await button(page, 'Check in').click();
  await expect(codeDialog(page)).toBeVisible();
  await page.reload();
  const notice = page.getByText('Your check-in was not recorded');
  await expect(notice).toBeVisible();

  const next = '/auth/sign-in';
  await signIn({}, { path: next });
  await expect(button(page, 'Check in')).toBeVisible();
  await expect(notice).toBeHidden();
  await signIn(person, { path: next });
  await button(page.getByRole('main'), 'Dismiss').click();
  await expect(notice).toBeHidden();
});
