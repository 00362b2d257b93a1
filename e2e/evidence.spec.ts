import { readFile, writeFile } from 'node:fs/promises';
import { button, checkPage, expect, field, link, test } from './harness/index.ts';

async function save(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), link(page, name).click()]);
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

test('an auditor and the command check the records', async ({ page, signIn, muster }) => {
  const printed = await muster.cli('verify');
  expect(printed).toContain('all are intact');
  const [, hash] = /: ([\w-]{43})$/m.exec(printed);
  const gone = await muster.run(['verify', '--seal', 'A'.repeat(43)]);
  expect([gone.status, gone.stdout]).toEqual([1, expect.stringMatching(/^Seal A+ was removed/)]);

  await signIn({ roles: ['auditor'] }, { path: '/evidence' });
  await expect(page.getByRole('table')).toContainText(hash);
  await button(page, 'Check now').click();
  await expect(page.getByText('The records are intact')).toBeVisible();
  await page.getByLabel('hash that you noted').fill('A'.repeat(43));
  await button(page, 'Check now').click();
  await expect(page.getByRole('alert')).toContainText('was removed');
  await expect(button(page, 'Add an address')).toBeHidden();
  await checkPage(page, 'evidence');

  await page.goto('/audit');
  await button(page, 'Check that nothing was altered').click();
  await expect(page.getByText(/Entries checked: [1-9]/)).toBeVisible();
});

test('HR has seals mailed, and a worker takes a signed record away', async ({
  page,
  signIn,
  muster,
}) => {
  await muster.apply({ sites: [{ key: 'signed', timeZone: 'UTC' }] });
  const person = await signIn(
    { roles: ['hr'], site: 'signed', employeeNumber: 'S-1' },
    { path: '/evidence' },
  );
  await button(page, 'Add an address').click();
  await field(page, 'Email').fill('outside-auditor@example.com');
  await button(page, 'Add').click();
  await expect(page.getByText('Seals go to outside-auditor@example.com.')).toBeVisible();
  await checkPage(page, 'evidence-recipients');
  const mail = await muster.mailbox.next('outside-auditor@example.com');
  const key = await save(page, 'Public key');
  const seal = await save(page, 'Signed seal 1');
  expect(mail.attachments[1]).toBe(await readFile(key, 'utf8'));
  expect(await muster.cli('verify-record', seal, '--key', key)).toContain('Seal 1 (daily');
  await button(page, 'Remove outside-auditor@example.com').click();
  await button(page.getByRole('dialog'), 'Remove').click();
  await expect(page.getByText('Nobody gets them yet.')).toBeVisible();

  const punches = test.info().outputPath('punches.csv');
  await writeFile(punches, 'employeeNumber,date,in,out\nS-1,2025-06-02,09:00,17:30\n');
  await muster.cli('import', 'punches', punches, '--site', 'signed');
  await page.goto('/timesheet?month=2025-06');
  await button(page, 'Signed record').click();
  await checkPage(page, 'signed-record');
  const record = await save(page, 'Download the record');
  const printed = await muster.cli('verify-record', record, '--key', key);
  expect(printed).toContain(`Timesheet of ${person.name} (S-1) from 2025-06-01 to 2025-06-30`);
  expect(printed).toMatch(/^2025-06-02 +8:30 .* open$/m);

  await page.context().clearCookies();
  expect(await (await page.request.get('/evidence/key')).text()).toBe(mail.attachments[1]);
});
