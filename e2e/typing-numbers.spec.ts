import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  button,
  checkPage,
  expect,
  field,
  test,
  type Muster,
  type Person,
} from './harness/index.ts';

const MONTH = '2025-03';
const A4_WITHIN_MARGINS = { width: 718, height: 1047 };

async function addSite(muster: Muster, rules: object = {}): Promise<string> {
  const key = `site-${randomUUID().slice(0, 8)}`;
  await muster.apply({ sites: [{ key, name: key, timeZone: 'Europe/Berlin', ...rules }] });
  return key;
}

async function addWorker(muster: Muster, site: string, punches: string[]): Promise<Person> {
  const worker = await muster.createPerson({ site });
  const rows = punches.map((punch) => `${worker.employeeNumber},${MONTH}-${punch}`);
  const file = join(muster.folder, `${site}.csv`);
  await writeFile(file, ['employeeNumber,time,direction', ...rows].join('\n'));
  await muster.cli('import', 'punches', file, '--site', site);
  return worker;
}

test.describe('in German', () => {
  test.use({ locale: 'de-DE' });

  test('7,5 hours are saved as 450 minutes', async ({ page, signIn, muster }) => {
    const key = await addSite(muster);
    await signIn({ roles: ['hr'] }, { path: `/sites/${key}?new` });
    const day = field(page, 'Stunden am Tag');
    const save = button(page, 'Regeln speichern');
    await field(page, 'Tägliche Überstunden').selectOption('hours');
    await day.fill('24,5');
    await save.click();
    await expect(page.getByText('Geben Sie 1 bis 24 Stunden ein.')).toBeVisible();

    await day.fill('7,5');
    await field(page, 'Ruhezeit (Stunden)').fill('10:20');
    await save.click();
    await expect(page.getByText('Die Regeln wurden gespeichert.')).toBeVisible();
    await page.goto(`/sites/${key}`);
    await expect(day).toHaveValue('7,5');
    await expect(field(page, 'Ruhezeit (Stunden)')).toHaveValue('10,33');
    await expect(field(page, 'Die Woche beginnt am')).toContainText('Montag');
    await checkPage(page, 'rules-de');
    await save.click();
    await expect(page.getByText('Diese Regeln gelten an diesem Tag bereits.')).toBeVisible();

    await addWorker(muster, key, ['03T08:00,in', '03T18:00,out']);
    const range = ['--from', `${MONTH}-03`, '--to', `${MONTH}-03`, '--format', 'json'];
    const [line] = JSON.parse(await muster.cli('export', 'timesheet', '--site', key, ...range));
    expect(line.workedMinutes - line.overtimeMinutes).toBe(450);
  });

  test('a full month with notes prints on one page', async ({ page, signIn, muster }) => {
    const breaks = [{ afterMinutes: 360, minutes: 30 }];
    const key = await addSite(muster, { night: '23:00-06:00', breaks, restMinutes: 720 });
    const days = Array.from({ length: 31 }, (_, index) => String(index + 1).padStart(2, '0'));
    const punches = days.flatMap((day) => [`${day}T05:00,in`, `${day}T18:00,out`]);
    const worker = await addWorker(muster, key, punches);

    await signIn(worker, { path: `/timesheet?month=${MONTH}` });
    await checkPage(page, 'timesheet-de');
    await page.getByRole('link', { name: 'Monatsnachweis' }).click();
    await expect(page.getByRole('row', { name: 'Summe' })).toBeVisible();
    await expect(page.getByRole('row').nth(2)).toContainText('Pause zu kurz, Ruhezeit zu kurz');
    await checkPage(page, 'monthly-sheet-de');
    const margin = { top: '1cm', right: '1cm', bottom: '1cm', left: '1cm' };
    const pdf = await page.pdf({ format: 'A4', margin });
    expect(pdf.toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);
    await page.emulateMedia({ media: 'print' });
    await page.setViewportSize(A4_WITHIN_MARGINS);
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    expect(width).toBe(A4_WITHIN_MARGINS.width);
  });
});

test.describe('in Indonesian', () => {
  test.use({ locale: 'id-ID' });

  test('07.30 is not taken for 7.3 hours', async ({ page, signIn, muster }) => {
    const key = await addSite(muster);
    await signIn({ roles: ['hr'] }, { path: `/sites/${key}?new` });
    await field(page, 'Jam dalam satu hari cuti').fill('07.30');
    await button(page, 'Simpan aturan').click();
    await expect(page.getByText('Masukkan jumlah jam seperti 7,5 atau 7:30.')).toBeVisible();
  });
});
