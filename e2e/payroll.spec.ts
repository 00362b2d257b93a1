import { randomUUID } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { button, checkPage, expect, field, heading, link, test } from './harness/index.ts';

const MONTH = '2025-03';

const tile = (page, label) => page.getByRole('term').filter({ hasText: label }).locator('..');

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
