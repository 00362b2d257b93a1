import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { button, checkPage, expect, field, link, test } from './harness/index.ts';

const SAMPLE = new URL('../attendance-service/test/fixtures/holidays.ics', import.meta.url);
const MORE = [
  'BEGIN:VEVENT\nDTSTART:20260214\nSUMMARY:Hearts\nDESCRIPTION:Observance\nEND:VEVENT',
  'BEGIN:VEVENT\nDTSTART:20260920\nSUMMARY:Typo\nRRULE:FREQ=YEARLY;BYMONTH=20\nEND:VEVENT',
  'END:VCALENDAR',
];
const CALENDAR = {
  name: 'holidays.ics',
  mimeType: 'text/calendar',
  buffer: Buffer.from(readFileSync(SAMPLE, 'utf8').replace('END:VCALENDAR', MORE.join('\n'))),
};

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
  await page.getByRole('link', { name: 'The first rules' }).click();
  await expect(page.getByLabel('Night begins')).toHaveValue('');
  await expect(page.getByText('These rules are not in force')).toBeVisible();
  await page.getByLabel('Grace').fill('15');
  await page.getByLabel('These rules apply from').fill('');
  await button(page, 'Save rules').click();
  await expect(
    page.getByText(/2025 stay, and override these .* the night, .* grace/),
  ).toBeVisible();
  await checkPage(page, 'site-rules');
  await page.getByLabel('Withdraw the change of').check();
  await button(page, 'Save rules like this').click();
  await expect(page.getByText('The rules were saved. 1 later change was withdrawn.')).toBeVisible();
  await expect(page.getByText(/not in force|Not saved yet/)).toBeHidden();

  await page.goto(`/sites/${key}/holidays?year=2026`);
  await expect(page.getByLabel('ICS file')).toBeEnabled();
  await page.getByLabel('ICS file').setInputFiles(CALENDAR);
  await page.getByLabel('Unity Day').uncheck();
  await expect(page.getByLabel('Hearts')).not.toBeChecked();
  await expect(page.getByText('"Typo": it is damaged')).toBeVisible();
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
  await field(page, 'From').fill('2099-01-04');
  const firstDays = page.getByRole('list', { name: 'The first days' }).getByRole('listitem');
  await expect(firstDays.first()).toHaveText('Sun 4 Jan Day 1 07:00–15:30');
  await button(page, 'Assign to the ticked people').click();
  await expect(page.getByText('The schedule changed for 2 people.')).toBeVisible();
  await expect(page.getByLabel(worker.name)).toBeHidden();

  await page.getByLabel(mate.name).check();
  await field(page, 'From').fill('2025-03-03');
  await button(page, 'Assign to the ticked people').click();
  await expect(page.getByText(/4 Jan 2099 stays, and overrides this/)).toBeVisible();
  await checkPage(page, 'schedule-assign');
  await button(page, 'Assign to the ticked people like this').click();
  await expect(page.getByText(/changed for 1 person. The change of .* 2099 stays/)).toBeVisible();
  await expect(page.getByRole('row', { name: mate.name })).toContainText(key);

  await page.goto(`/timesheets?search=${mate.employeeNumber}`);
  await link(page, mate.name).click();
  const assignments = page.getByRole('listitem').filter({ hasText: `${key} from` });
  await expect(assignments).toHaveText([/2099.*Planned/, /2025.*In force/]);
  await checkPage(page, 'assignments');
  await button(assignments.first(), /^Withdraw/).click();
  await button(page.getByRole('dialog'), 'Withdraw').click();
  await expect(assignments).toHaveText([/2025.*In force/]);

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
  await page.getByLabel('Days in the rotation').fill('3');
  await button(page, 'Save the schedule').click();
  await expect(page.getByText(`The first days of ${mate.name}`)).toBeVisible();
  await checkPage(page, 'schedule-edit');
  await button(page, 'Save the schedule like this').click();
  await expect(
    page.getByText(/The hours were saved. Other hours apply from .* 2099/),
  ).toBeVisible();
  await button(page, /^Withdraw: From .* 2099/).click();
  await button(page.getByRole('dialog'), 'Withdraw').click();
  await expect(page.getByText('The change was withdrawn')).toBeVisible();
  await expect(page.getByText('Planned', { exact: true })).toBeHidden();
});
