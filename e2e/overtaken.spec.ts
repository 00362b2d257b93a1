// What a page does when its record has moved on since it was shown.
import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { button, checkPage, expect, field, heading, link } from './harness/index.ts';
import { submitSignIn, test } from './harness/index.ts';

const CHANGED = 'Nothing was done: someone else changed this meanwhile.';
const newTag = () => `t${randomUUID().slice(0, 6)}`;

async function press(page, label, message) {
  await button(page, label).click();
  await expect(page.getByText(message)).toBeVisible();
}

async function confirm(page, label, submit, message) {
  await button(page, label).click();
  await button(page.getByRole('dialog'), submit).click();
  await expect(page.getByText(message)).toBeVisible();
}

async function secondTab(page, url = page.url()) {
  const tab = await page.context().newPage();
  await tab.goto(url);
  return tab;
}

async function addSite(muster) {
  const key = newTag();
  await muster.apply({ sites: [{ key, name: key, timeZone: 'UTC' }] });
  return key;
}

test('a correction and its approval undo no punch that they did not show', async ({
  page,
  signIn,
  newBrowser,
  muster,
}) => {
  const worker = await signIn({ site: await addSite(muster) }, { level: 'otp' });
  await press(page, 'Check in', 'You are checked in');
  const form = await secondTab(page, `${muster.urls.portal}/history`);
  await form.getByRole('table').getByRole('link').first().click();
  await link(form, 'Ask for a correction').click();
  await form.getByRole('link', { name: 'Give each time a date' }).click();
  await expect(field(form, 'Check-in')).toHaveAttribute('type', 'datetime-local');
  const shown = await field(form, 'Check-in').inputValue();
  const earlier = new Date(Date.parse(`${shown}Z`) - 3 * 3_600_000).toISOString().slice(0, 16);
  await field(form, 'Check-in').fill(earlier);
  await field(form, 'Reason').fill('Began at the depot');

  await press(page, 'Start a break', 'Your break has started');
  await press(form, 'Send request', 'Your request was sent.');
  await expect(form.getByText('break from')).toHaveCount(2);

  const hr = await newBrowser();
  await signIn({ roles: ['hr'] }, { page: hr, path: new URL(form.url()).pathname });
  const late = await secondTab(hr);
  await expect(button(late, /^Approve: /)).toBeEnabled();
  await press(page, 'Check out', 'You are checked out');
  await press(hr, /^Approve: /, CHANGED);
  await expect(hr.getByText('no check-out')).toHaveCount(0);
  await expect(link(hr, worker.name)).toBeVisible();
  await checkPage(hr, 'request-changed');
  await press(hr, /^Approve: /, 'The request is approved.');
  await press(late, /^Approve: /, 'This request is approved already.');
});

test('cancelled leave names its approver, and cannot be refused from an old page', async ({
  page,
  signIn,
  newBrowser,
}) => {
  await signIn({}, { path: '/requests/leave?date=2025-06-02' });
  await press(page, 'Send request', 'Your request was sent.');
  const hr = await newBrowser();
  const { name } = await signIn(
    { roles: ['hr'] },
    { page: hr, path: new URL(page.url()).pathname },
  );
  const late = await secondTab(hr);
  await button(late, /^Refuse: /).click();
  await press(hr, /^Approve: /, 'The request is approved.');
  await field(late, 'Why?').fill('Too busy');
  await press(late, 'Refuse', 'This request is approved, so it cannot be refused.');
  await confirm(hr, /^Cancel leave: /, 'Cancel it', 'The leave is cancelled.');
  await expect(hr.getByText('Approved by').locator('+ dd')).toContainText(name);
});

test('a month is approved and locked only as it was shown', async ({ page, signIn, muster }) => {
  const key = await addSite(muster);
  const { employeeNumber } = await muster.createPerson({ site: key });
  async function importDay(day) {
    const file = join(muster.folder, `${key}.csv`);
    const rows = ['09:00,in', '17:00,out'].map((punch) => `${employeeNumber},${day}T${punch}`);
    await writeFile(file, ['employeeNumber,time,direction', ...rows].join('\n'));
    await muster.cli('import', 'punches', file, '--site', key);
  }
  await importDay('2025-03-03');
  await signIn({ roles: ['hr'] }, { path: `/month-end/${key}/2025-03` });
  await expect(button(page, 'Approve the figures')).toBeEnabled();
  await importDay('2025-03-04');
  await press(page, 'Approve the figures', 'The figures have changed since you opened');
  await checkPage(page, 'month-changed');
  await press(page, 'Approve the figures', 'The month was approved.');

  await importDay('2025-03-05');
  await confirm(page, 'Lock the month', 'Lock', 'Changed since it was approved');
  const late = await secondTab(page);
  await expect(button(late, 'Approve the figures')).toBeEnabled();
  const holidays = await secondTab(page, `${muster.urls.portal}/sites/${key}/holidays?year=2025`);
  await expect(button(holidays, 'Add')).toBeEnabled();
  await button(page, 'Approve the figures').click();
  await confirm(page, 'Lock the month', 'Lock', 'The month was locked.');
  await expect(heading(page, 'Locked')).toBeVisible();
  await press(late, 'Approve the figures', 'is already locked');
  await field(holidays, 'Date').fill('2025-03-10');
  await press(holidays, 'Add', /The holiday on 2025-03-10 .*locked/);
});

test('what was there already is not said to be added', async ({ page, signIn, muster }) => {
  const group = newTag();
  const member = await muster.createPerson({ groups: [group] });
  const path = `/sites/${await addSite(muster)}/holidays`;
  await signIn({ roles: ['admin', 'hr'] }, { path });
  for (const message of ['The holiday was added.', 'That day was a holiday already.']) {
    await expect(button(page, 'Add')).toBeEnabled();
    await field(page, 'Date').fill('2031-05-01');
    await press(page, 'Add', message);
  }

  await page.goto(`/groups?search=${group}`);
  await link(page, group).click();
  await button(page, 'Add a member').click();
  await page.getByRole('dialog').getByRole('combobox').fill(member.email);
  await page.keyboard.press('Enter');
  await expect(page.getByText('They were a member already.')).toBeVisible();
});

test('a bulk action that changes nobody says so', async ({ page, signIn, muster }) => {
  const { name } = await muster.createPerson();
  await signIn({ roles: ['admin'] }, { path: `/people?search=${name}` });
  const late = await secondTab(page);
  for (const [tab, message] of [
    [page, 'Deactivated 1 person.'],
    [late, 'Nothing changed: they were deactivated already.'],
  ]) {
    await tab.getByLabel(`Choose ${name}`).check();
    await confirm(tab, 'Deactivate', 'Deactivate', message);
  }
});

test('an app that another admin has renamed is a clash', async ({ page, signIn, muster }) => {
  const clientId = newTag();
  const redirectUris = ['https://ledger.example.com/callback'];
  await muster.apply({ apps: [{ clientId, name: clientId, kind: 'spa', redirectUris }] });
  await signIn({ roles: ['admin'] }, { path: `/apps/registered/${clientId}` });
  const other = await secondTab(page);
  for (const [tab, name, message] of [
    [other, 'Theirs', 'Saved.'],
    [page, 'Mine', `Name is now “Theirs ${clientId}”.`],
  ]) {
    await expect(button(tab, 'Save')).toBeEnabled();
    await field(tab, 'Name').fill(`${name} ${clientId}`);
    await press(tab, 'Save', message);
  }
});

test('a logo that another admin has replaced is not removed unseen', async ({ page, signIn }) => {
  async function upload(tab, fill) {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="32"><rect width="64" height="32" rx="16" fill="${fill}"/></svg>`;
    await button(tab, 'Upload a logo').click();
    await tab
      .getByLabel('Picture')
      .setInputFiles({ name: 'logo.svg', mimeType: 'image/svg+xml', buffer: Buffer.from(svg) });
    await press(tab, 'Upload', 'Changed the logo.');
  }
  await signIn({ roles: ['admin'] }, { path: '/policy' });
  await upload(page, 'black');
  await checkPage(page, 'dark-logo');
  await upload(await secondTab(page), 'navy');
  await confirm(page, 'Remove the logo', 'Remove', CHANGED);
  await press(page, 'Remove', 'Removed the logo.');
});

test('a save after the session has ended is kept, and said not to be saved', async ({
  page,
  signIn,
  muster,
}) => {
  const person = await signIn({}, { path: '/requests/leave?date=2031-06-02' });
  await expect(button(page, 'Send request')).toBeEnabled();
  await page.getByLabel(/^(Reason|Note)/).fill('A wedding');
  const headers = { 'X-Requested-With': 'test' };
  await page.request.post(`${muster.urls.idp}/api/v1/auth/logout`, { headers });
  await muster.operator('attendance', '/sync');
  await button(page, 'Send request').click();
  await submitSignIn(page, person);
  await expect(page.getByLabel(/^(Reason|Note)/)).toHaveValue('A wedding');
  await expect(page.getByText('Nothing was done, because your session had ended.')).toBeVisible();
  await checkPage(page, 'draft-after-sign-in');
  await press(page, 'Send request', 'Your request was sent.');
});
