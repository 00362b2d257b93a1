import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  browserTest as test,
  button,
  checkPage,
  expect,
  field,
  heading,
  link,
  openSession,
  startMuster,
} from './harness/index.ts';

// A Muster of its own, because the shared one has other people in HR.
let muster;
test.beforeAll(async () => {
  muster = await startMuster();
});
test.afterAll(() => muster.dispose());

test('the only person in HR closes a month with their own missing check-outs', async ({ page }) => {
  await muster.apply({ sites: [{ key: 'shop', timeZone: 'Europe/Berlin' }] });
  const hr = await muster.createPerson({ roles: ['hr'], site: 'shop' });
  const file = join(muster.folder, 'punches.csv');
  const rows = ['03', '05'].map((day) => `${hr.employeeNumber},2025-03-${day}T09:00,in`);
  await writeFile(file, ['employeeNumber,time,direction', ...rows].join('\n'));
  await muster.cli('import', 'punches', file, '--site', 'shop');
  const month = `${muster.urls.portal}/month-end/shop/2025-03`;
  const dialog = page.getByRole('dialog');

  await openSession(page, muster, hr, 'otp');
  await page.goto(month);
  await link(page, /^Correct: .* 3 Mar/).click();
  await field(page, 'Check-out').fill('17:00');
  await button(page, 'Add a break').click();
  await field(page, 'Break 1 from').fill('12:00');
  await field(page, 'Reason').fill('Forgot');
  await button(page, 'Send request').click();
  await expect(field(page, 'Break 1 until')).toBeFocused();
  await field(page, 'Break 1 until').fill('12:30');
  await button(page, 'Send request').click();
  await expect(page.getByText('you may settle your own missing check-out')).toBeVisible();
  await checkPage(page, 'request-alone');
  await button(page, /^Approve it yourself/).click();
  await button(dialog, 'Approve').click();
  await expect(page.getByText('approved their own check-out, because')).toBeVisible();

  await page.goto(month);
  await button(page, /^Accept: .* 5 Mar/).click();
  await button(dialog, 'Accept').click();
  await button(page, 'Approve the figures').click();
  await button(page, 'Lock the month').click();
  await button(dialog, 'Lock').click();
  await expect(heading(page, 'Locked')).toBeVisible();
  await expect(page.getByText(/3 Mar 2025: approved their own/)).toBeVisible();
  await expect(page.getByText(/5 Mar 2025: accepted their own/)).toBeVisible();
  await checkPage(page, 'month-end-alone');
});

test.describe('in a browser whose language Muster does not speak', () => {
  test.use({ locale: 'fi-FI' });

  test('an admin sets the language of the organisation, and of a person', async ({ page }) => {
    await openSession(page, muster, await muster.createPerson({ roles: ['admin'] }), 'otp');
    await page.goto(`${muster.urls.portal}/policy`);
    await field(page, 'Default language').selectOption('Deutsch');
    await button(page, 'Save the policy').click();
    await expect(field(page, 'Standardsprache')).toHaveValue('de');
    await checkPage(page, 'policy-german');

    await link(page, 'Personen').click();
    await link(page, 'Person hinzufügen').click();
    await field(page, 'Vollständiger Name').fill('Sari Sample');
    await field(page, 'E-Mail-Adresse').fill('sari@example.com');
    await field(page, 'Sprache').selectOption('id');
    await button(page, 'Person hinzufügen').click();
    await expect(heading(page, 'Sari Sample')).toBeVisible();
    await expect(field(page, 'Sprache')).toHaveValue('id');
    await checkPage(page, 'person-german');

    await field(page, 'Sprache').selectOption('Keine gewählt');
    await button(page, 'Profil speichern').click();
    await expect(page.getByText('Sari Sample gespeichert.')).toBeVisible();
    await page.reload();
    await expect(field(page, 'Sprache')).toHaveValue('');
  });
});
