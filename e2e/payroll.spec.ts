import { randomUUID } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { button, checkPage, expect, field, heading, link, test } from './harness/index.ts';

const CALENDAR = fileURLToPath(
  new URL('../attendance-service/test/fixtures/holidays.ics', import.meta.url),
);
const MONTH = '2025-03';

const tile = (page, label) => page.getByRole('term').filter({ hasText: label }).locator('..');

test('HR sets up a site, its holidays and a rotation', async ({ page, signIn, muster }) => {
  const key = `site-${randomUUID().slice(0, 8)}`;
  const worker = await muster.createPerson({ site: key });
  const mate = await muster.createPerson({ site: key });
  await signIn({ roles: ['hr'] }, { path: '/sites' });
  await button(page, 'Add a site').click();
  await page.getByRole('dialog').getByLabel('Name').fill(key);
  await page.getByLabel('Key').fill(key);
  await page.getByLabel('Time zone').fill('Berlin');
  await button(page, 'Add').click();
  await expect(page.getByText('Not a known time zone')).toBeVisible();
  await checkPage(page, 'site-new');
  await page.getByLabel('Time zone').fill('Europe/Berlin');
  await button(page, 'Add').click();

  await page.getByLabel('Night begins').fill('23:00');
  await page.getByLabel('Night ends').fill('06:00');
  await page.getByLabel('Weekly overtime').fill('38.5');
  await page.getByLabel('These rules apply from').fill('2025-01-01');
  await page.getByLabel('Break 2 is due after').fill('6');
  await button(page, 'Save rules').click();
  await expect(page.getByLabel('Break 2: minutes')).toHaveAccessibleDescription(
    'Say how long it is.',
  );
  await page.getByLabel('Break 2: minutes').fill('30');
  await button(page, 'Save rules').click();
  await expect(page.getByRole('heading', { name: 'Versions' })).toBeVisible();
  await expect(page.getByLabel('Weekly overtime')).toHaveValue('38.5');
  await checkPage(page, 'site-rules');
  await page.getByRole('link', { name: 'The first rules' }).click();
  await expect(page.getByLabel('Night begins')).toHaveValue('');

  await page.goto(`/sites/${key}/holidays?year=2026`);
  await expect(page.getByLabel('ICS file')).toBeEnabled();
  await page.getByLabel('ICS file').setInputFiles(CALENDAR);
  await page.getByLabel('Unity Day').uncheck();
  await checkPage(page, 'site-holidays');
  await button(page, 'Add the ticked days').click();
  const holidays = page.getByRole('table', { name: 'Holidays' }).locator('tbody tr');
  await expect(holidays).toHaveText([/Labour Day/, /Christmas/, /Christmas/]);
  await field(page, 'Search').fill('labour');
  await expect(holidays).toHaveText([/Labour Day/]);
  await link(page.getByRole('main'), 'Sites').click();
  await expect(page.getByRole('row', { name: key })).toContainText('Europe/Berlin');
  await checkPage(page, 'sites');

  await page.goto('/schedules/new');
  await expect(button(page, 'Add the schedule')).toBeEnabled();
  await page.getByLabel('Name').fill(key);
  await page.getByLabel('Repeats').selectOption('rotating');
  await page.getByLabel('Days in the rotation').fill('2');
  await field(page, 'Start').first().fill('07:00');
  await field(page, 'End').first().fill('15:30');
  await button(page, 'Make all shifts like the first').click();
  await expect(field(page, 'End').last()).toHaveValue('15:30');
  await page.getByRole('combobox', { name: 'Day 2' }).selectOption('off');
  await checkPage(page, 'schedule');
  await button(page, 'Add the schedule').click();
  await page.getByLabel('Search').fill(worker.employeeNumber);
  await expect(page).toHaveURL(/search=/);
  await page.getByLabel(worker.name).check();
  await page.getByLabel('Search').fill(mate.employeeNumber);
  await expect(page.getByRole('row', { name: worker.name })).toBeHidden();
  await page.getByLabel(mate.name).check();
  await checkPage(page, 'schedule-assign');
  await button(page, 'Assign to the ticked people').click();
  await expect(page.getByText('The schedule changed for 2 people')).toBeVisible();
  await expect(page.getByRole('row', { name: mate.name })).toContainText(key);
  await expect(page.getByLabel(worker.name)).toBeHidden();

  await page.goto('/schedules');
  await expect(page.getByRole('row', { name: key })).toContainText('28:00 h');
  await checkPage(page, 'schedules');
  await page.getByRole('link', { name: key }).click();
  await page.getByLabel('Break (minutes)').fill('900');
  await button(page, 'Save the schedule').click();
  await expect(page.getByText('The break must be shorter than the shift')).toBeVisible();
  await page.getByLabel('Break (minutes)').fill('45');
  await page.getByLabel('These hours apply from').fill('2099-01-01');
  await button(page, 'Save the schedule').click();
  await link(page, 'The first hours').click();
  await expect(page.getByLabel('Break (minutes)')).toHaveValue('30');
  await checkPage(page, 'schedule-edit');
  await page.getByRole('button', { name: 'Withdraw: From' }).click();
  await button(page.getByRole('dialog'), 'Withdraw').click();
  await expect(page.getByText('The change was withdrawn')).toBeVisible();
  await expect(page.getByText('The first hours')).toBeHidden();
});

test('a month goes from its punches to a locked export', async ({
  page,
  signIn,
  muster,
  newBrowser,
}) => {
  const key = `site-${randomUUID().slice(0, 8)}`;
  await muster.apply({
    sites: [{ key, name: key, timeZone: 'Europe/Berlin', night: '23:00-06:00' }],
  });
  const worker = await muster.createPerson({ site: key });
  const punches = ['03T22:00,in', '04T06:00,out', '05T09:00,in', '06T09:00,in', '06T16:30,out'];
  const file = join(muster.folder, `${key}.csv`);
  const rows = punches.map((punch) => `${worker.employeeNumber},${MONTH}-${punch}`);
  await writeFile(file, ['employeeNumber,time,direction', ...rows].join('\n'));
  await muster.cli('import', 'punches', file, '--site', key);

  await signIn({ roles: ['hr'] }, { path: `/board?site=${key}` });
  await expect(page.getByRole('row', { name: worker.name })).toContainText('Not scheduled');
  await expect(tile(page, 'Absent')).toContainText('0');
  await checkPage(page, 'board');
  // Counts that did not come, as when the proof had run out, are asked for again after the page.
  let loads = 0;
  await page.route('**/figures/board.data*', (route) =>
    route.continue(loads++ === 0 ? { url: `${route.request().url()}&month=never` } : {}),
  );
  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await expect.poll(() => loads).toBe(2);
  await expect(tile(page, 'Absent')).toContainText('0');

  await page.goto(`/month-end?search=${key}`);
  await expect(page.getByRole('row')).toHaveCount(2);
  await checkPage(page, 'month-end-sites');
  await page.getByRole('link', { name: key }).click();
  await expect(
    page.getByRole('heading', { name: 'Ready to approve' }).or(page.getByText('from noon')),
  ).toBeVisible();
  await page.goto(`/month-end/${key}/${MONTH}`);
  await expect(page.getByRole('row', { name: worker.name })).toContainText(
    'The check-out is missing',
  );
  await checkPage(page, 'month-end');
  const own = await newBrowser();
  await signIn(worker, { page: own, path: `/requests/leave?date=${MONTH}-20` });
  await button(own, 'Send request').click();
  await expect(own.getByText('Waiting', { exact: true })).toBeVisible();
  await page.reload();
  await link(page, /^Decide:/).click();
  await button(page, /^Approve: Vacation/).click();
  await expect(page.getByText('The request is approved.')).toBeVisible();
  await own.reload();
  await expect(own.getByText('This leave has begun')).toBeVisible();
  await expect(button(own, /^Cancel leave/)).toBeHidden();
  await page.goBack();
  await page.getByRole('button', { name: 'Accept:' }).click();
  await button(page.getByRole('dialog'), 'Accept').click();
  await button(page, 'Approve the figures').click();
  await button(page, 'Lock the month').click();
  await button(page.getByRole('dialog'), 'Lock').click();
  await expect(page.getByRole('heading', { name: 'Locked' })).toBeVisible();

  await page.goto(`/month-end/${key}/2025-01`);
  await expect(heading(page, 'Another month comes first')).toBeVisible();
  await link(page, 'Open February 2025').click();
  await expect(heading(page, 'Ready to approve')).toBeVisible();
  await link(page, 'Next month').click();
  await expect(heading(page, 'Locked')).toBeVisible();

  await button(page, 'Export').click();
  await checkPage(page, 'export');
  await page.getByLabel('Format').selectOption('json');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download').click(),
  ]);
  const range = ['--from', `${MONTH}-01`, '--to', `${MONTH}-31`];
  const exported = await muster.cli(
    'export',
    'timesheet',
    '--site',
    key,
    ...range,
    '--format',
    'json',
  );
  expect(await readFile(await download.path(), 'utf8')).toBe(exported);
  expect(JSON.parse(exported)[2]).toMatchObject({
    date: `${MONTH}-03`,
    workedMinutes: 480,
    nightMinutes: 420,
  });
  await button(page.getByRole('dialog'), 'Close').last().click();

  await page.getByRole('link', { name: 'See the timesheets' }).click();
  await expect(tile(page, 'Hours worked')).toContainText('15:30');
  await checkPage(page, 'timesheets');
  await button(page, 'Export').click();
  await expect(field(page.getByRole('dialog'), 'Site')).toHaveValue(key);
  await field(page, 'To').fill('2025-02-01');
  expect(await field(page, 'To').evaluate((input) => input.validity.rangeUnderflow)).toBe(true);
  await page.keyboard.press('Escape');
  await page.getByRole('link', { name: worker.name }).click();
  await button(page, 'Change the balance').click();
  await page.getByRole('dialog').getByLabel('Hours').fill('-1.5');
  await page.getByLabel('Reason').fill('Paid out');
  await button(page, 'Save').click();
  await expect(page.getByText('The balance was changed.')).toBeVisible();
  await checkPage(page, 'timesheet-of-another');
  await link(page, 'Enter leave').click();
  await expect(heading(page, `Leave for ${worker.name}`)).toBeVisible();
  await link(page, 'Their timesheet').click();
  await page.getByRole('link', { name: 'Monthly sheet' }).click();
  await expect(page.getByRole('row', { name: 'Total' })).toContainText('15:30');
  await checkPage(page, 'monthly-sheet');
  expect((await page.pdf()).toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);

  await page.goto('/queue?from=2025-03-09&to=2025-03-01');
  await expect(page.getByText('is before the first')).toBeVisible();
  await expect(field(page, 'From')).toHaveValue('2025-03-09');

  await own.goto(`${muster.urls.portal}/timesheet?month=${MONTH}`);
  const secondWeek = own.getByRole('table', { name: 'Calendar' }).getByRole('row').nth(2);
  await expect(secondWeek).toContainText(/8:00.*No check-out.*7:30.*15:30/);
  await checkPage(own, 'timesheet');
});
