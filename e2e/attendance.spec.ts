import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findProgram } from '../scripts/programs.js';
import { button, checkPage, enterCode, expect, field, link, test } from './harness/index.ts';

const timeZone = 'Europe/Berlin';
const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

test('a screen is paired, and a scan of it lets a person punch', async ({
  page,
  signIn,
  muster,
  newBrowser,
}) => {
  test.skip(!findProgram('zbarimg'), 'needs zbarimg');
  await muster.apply({ sites: [{ key: 'gate', name: 'Gatehouse', timeZone, presence: 'qr' }] });
  const [screen, phone] = [await newBrowser(), await newBrowser()];

  await test.step('HR pairs a screen that nobody signs in to', async () => {
    await signIn({ roles: ['hr'] }, { path: '/screens' });
    await expect(button(page, 'Get a pairing code')).toBeEnabled();
    await field(page, 'Site').selectOption('gate');
    await field(page, 'Name').fill('North door');
    await button(page, 'Get a pairing code').click();
    const code = await page.getByText(/^\w{5}-\w{5}$/).textContent();
    await checkPage(page, 'screens');
    await field(page, 'Search').fill('South');
    await expect(page.getByText('Nothing matches')).toBeVisible();
    await expect(page.getByText(code)).toBeVisible();
    await link(page, 'Clear').click();
    await screen.clock.install();
    await screen.goto(await page.getByText(/^http.*\/screen$/).textContent());
    await field(screen, 'Pairing code').fill('WRONG');
    await button(screen, 'Pair').click();
    await expect(screen.getByText('This code is wrong')).toBeVisible();
    await checkPage(screen, 'screen-pairing');
    await field(screen, 'Pairing code').fill(code);
    await button(screen, 'Pair').click();
    await expect(screen.getByText('Gatehouse · North door')).toBeVisible();
    await checkPage(screen, 'screen');
  });

  await test.step('one scan serves one punch', async () => {
    const person = await signIn({ site: 'gate' }, { page: phone });
    await expect(phone.getByText('Scan the code on the site’s screen')).toBeVisible();
    await expect(button(phone, 'Check in')).toBeHidden();
    await checkPage(phone, 'home-scan-needed');
    await phone.goto(`${muster.urls.portal}/scan?code=1.wrong`);
    await expect(phone.getByText('not from a screen at your site')).toBeVisible();
    await checkPage(phone, 'scan-refused');

    await screen.reload();
    const path = join(muster.folder, 'screen.png');
    await screen.getByRole('img').screenshot({ path });
    await phone.goto(String(execFileSync('zbarimg', ['-q', '--raw', '--nodbus', path])).trim());
    await button(phone, 'Check in').click();
    await enterCode(phone, await person.code());
    await expect(phone.getByText(/Checked in since/)).toBeVisible();
    await expect(button(phone, 'Check out')).toBeHidden();
    await link(phone, 'History').click();
    await link(phone.getByRole('table'), /\d/).click();
    await expect(phone.getByText('Scanned the site’s code')).toBeVisible();
  });

  await test.step('the screen outlasts an outage, and goes dark when it is removed', async () => {
    const passTimeUntil = (locator) =>
      expect(async () => {
        await screen.clock.fastForward(15_000);
        await expect(locator).toBeVisible({ timeout: 2000 });
      }).toPass();
    await screen.route('**/screen/code', (route) => route.fulfill({ body: 'A captive portal' }));
    await passTimeUntil(screen.getByText('This screen keeps trying'));
    await screen.unrouteAll();
    await passTimeUntil(screen.getByRole('img'));
    await button(page, 'Remove North door').click();
    await button(page.getByRole('dialog'), 'Remove').click();
    await expect(page.getByText('The screen was removed')).toBeVisible();
    await passTimeUntil(field(screen, 'Pairing code'));
  });
});

test('a week of a person and their manager', async ({ page, signIn, muster, newBrowser }) => {
  await muster.apply({ sites: [{ key: 'mill', name: 'Mill', timeZone }] });
  const boss = await muster.createPerson({ site: 'mill' });
  const person = await muster.createPerson({ site: 'mill', manager: boss.username });
  const desk = await newBrowser();
  const dialog = desk.getByRole('dialog');
  const row = (text) => desk.getByRole('row').filter({ hasText: text });

  await test.step('the manager attests a check-in, and the day is left open', async () => {
    await signIn(boss, { page: desk, level: 'otp', path: '/attest' });
    await button(desk, /^Attest a punch for/).click();
    await field(dialog, 'When').fill(`${daysAgo(3)}T08:00`);
    await field(dialog, 'Reason').fill('Phone at home');
    await checkPage(desk, 'attest');
    await button(dialog, 'Attest').click();
    await expect(desk.getByText('is recorded as attested')).toBeVisible();
    await link(desk, 'Queue').click();
    await expect(row('No check-out')).toContainText(person.name);
  });

  await test.step('the person still checks in, and takes a break', async () => {
    await signIn(person, { level: 'otp' });
    await button(page, 'Check in').click();
    await button(page, 'Start a break').click();
    await expect(page.getByText(/On a break since/)).toBeVisible();
    await checkPage(page, 'home-on-break');
    await button(page, 'End the break').click();
    await expect(button(page, 'Start a break')).toBeVisible();
  });

  await test.step('asks for the missing check-out, and for half a day of leave', async () => {
    await link(page, 'Say when you left').click();
    await field(page, 'Check-out').fill('16:30');
    await button(page, 'Add a break').click();
    await field(page, 'Break 1 from').fill('12:00');
    await field(page, 'Break 1 until').fill('17:00');
    await field(page, 'Reason').fill('Forgot <b>it</b>');
    await button(page, 'Send request').click();
    await expect(page.getByRole('alert')).toContainText('within the interval');
    await checkPage(page, 'correction');
    await field(page, 'Break 1 until').fill('12:30');
    await button(page, 'Send request').click();
    await expect(page.getByText('Waiting', { exact: true })).toBeVisible();
    await expect(button(page, /^Approve/)).toBeHidden();

    await link(page.getByRole('main'), 'Requests and leave').click();
    await link(page, 'Ask for leave').click();
    await field(page, 'First day').fill(daysAgo(-20));
    await field(page, 'Only the first half of the last day').check();
    await checkPage(page, 'leave');
    await button(page, 'Send request').click();
    await expect(page.getByText(/, first half$/)).toBeVisible();
  });

  await test.step('the manager approves one from the queue, and refuses one from its mail', async () => {
    await desk.reload();
    await expect(row('Forgot <b>it</b>')).toContainText('16:30');
    await checkPage(desk, 'queue');
    await button(desk, /^Approve: Correction/).click();
    await expect(row('Forgot')).toBeHidden();
    await expect(desk.getByText('Nothing needs a look')).toBeVisible();

    const { text } = await muster.mailbox.next(boss.email, /leave request needs/);
    await desk.goto(/http\S+/.exec(text)[0]);
    await checkPage(desk, 'request');
    await button(desk, /^Refuse/).click();
    await field(dialog, 'Why?').fill('Stocktaking that day');
    await button(dialog, 'Refuse').click();
    await expect(desk.getByText('The request is refused')).toBeVisible();
    await desk.goto(`${muster.urls.portal}/queue/requests`);
    await expect(row('Vacation')).toContainText('Refused');
    await checkPage(desk, 'all-requests');
  });

  await test.step('the person sees the hours, and the original beneath them', async () => {
    await link(page, 'History').click();
    await link(page.getByRole('row').filter({ hasText: 'Corrected' }), /\d/).click();
    await expect(page.getByText('8:00 h', { exact: true })).toBeVisible();
    await expect(page.getByRole('list', { name: 'History' }).getByRole('listitem')).toContainText([
      `Attested by ${boss.name}`,
      `Approved by ${boss.name}`,
    ]);
    await checkPage(page, 'interval');
    await button(page, 'Ask to remove').click();
    await field(page, 'Reason').fill('By mistake');
    await button(page, 'Send request').click();
    await link(page, 'See the request').click();
    await button(page, /^Withdraw/).click();
    await button(page.getByRole('dialog'), 'Withdraw').click();
    await expect(page.getByText('Withdrawn', { exact: true })).toBeVisible();
  });

  await test.step('a night shift that ends in a repeated hour asks which is meant', async () => {
    await link(page.getByRole('main'), 'Requests and leave').click();
    await expect(page.getByRole('row')).toHaveCount(4);
    await checkPage(page, 'requests');
    await link(page, 'Add missing time').click();
    await field(page, 'Day of the check-in').fill('2025-10-25');
    await field(page, 'Check-in').fill('22:00');
    await field(page, 'Check-out').fill('02:30');
    await field(page, 'Reason').fill('Night shift');
    await button(page, 'Send request').click();
    await field(page, 'Check-out: which of the two?').selectOption('+01:00');
    await button(page, 'Send request').click();
    await expect(page.getByText('Waiting', { exact: true })).toBeVisible();
    await desk.goto(page.url());
    await button(desk, /^Approve/).click();
    await link(desk, 'See their proof and history').click();
    await expect(desk.getByText('5:30 h')).toBeVisible();
  });

  await test.step('the manager lets a flagged day stand', async () => {
    const file = join(muster.folder, 'mill.csv');
    await writeFile(
      file,
      `employeeNumber,time,direction\n${person.employeeNumber},${daysAgo(6)}T08:00,in\n`,
    );
    await muster.cli('import', 'punches', file, '--site', 'mill');
    await desk.goto(`${muster.urls.portal}/queue`);
    await button(desk, /^Accept: No check-out/).click();
    await button(dialog, 'Accept').click();
    await expect(desk.getByText('Nothing needs a look')).toBeVisible();
  });
});

test('someone with no site enters a duty of 25 hours, and corrects it', async ({
  page,
  signIn,
  newBrowser,
}) => {
  await signIn({}, { path: '/corrections/new?date=2025-06-02' });
  await expect(page.getByText('For 14:00 on your clock, enter 12:00')).toBeVisible();
  await link(page, 'Give each time a date').click();
  await expect(field(page, 'Day of the check-in')).toBeHidden();
  await field(page, 'Check-in').fill('2025-06-02T08:00');
  await field(page, 'Check-out').fill('2025-06-03T09:00');
  await field(page, 'Reason').fill('On call');
  await button(page, 'Send request').click();
  await expect(page.getByText('Waiting', { exact: true })).toBeVisible();
  const desk = await newBrowser();
  await signIn({ roles: ['hr'] }, { page: desk, path: new URL(page.url()).pathname });
  await button(desk, /^Approve/).click();
  await link(desk, 'See their proof and history').click();
  await link(desk, 'Ask for a correction').click();
  await expect(field(desk, 'Check-out')).toHaveValue('2025-06-03T09:00');
  await button(desk, 'Add a break').click();
  await field(desk, 'Break 1 from').fill('2025-06-03T08:15');
  await field(desk, 'Break 1 until').fill('2025-06-03T08:45');
  await field(desk, 'Reason').fill('Breakfast');
  await checkPage(desk, 'correction-dated');
  await button(desk, 'Send request').click();
  await expect(desk.getByText('3 Jun 09:00 (UTC), break 08:15 – 08:45')).toBeVisible();
});
