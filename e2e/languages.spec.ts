import {
  browserTest,
  button,
  checkPage,
  expect,
  field,
  heading,
  link,
  openSession,
  startMuster,
  test,
} from './harness/index.ts';

/** The parts of catalogues that the page asks for from now on, such as `id.home`. */
function watchCatalogues(page) {
  const parts = [];
  page.on('request', (request) => {
    const part = /\/messages\.([\w-]+\.(home|rest))-/.exec(request.url())?.[1];
    if (part) parts.push(part);
  });
  return parts;
}

test.describe('an Indonesian browser', () => {
  test.use({ locale: 'id-ID' });

  test('checks in with only the messages of its home page', async ({ page, signIn }) => {
    const catalogues = watchCatalogues(page);
    const person = await signIn();
    await expect(heading(page, 'Hari ini')).toBeVisible();
    await expect(page.locator('html')).toHaveAttribute('lang', 'id');

    await button(page, 'Absen masuk').click();
    const dialog = page.getByRole('dialog', { name: 'Konfirmasi bahwa ini Anda' });
    await expect(button(dialog, 'Kirim kode lewat email')).toBeVisible();
    await checkPage(page, 'code-dialog.id');
    await button(dialog, 'Tutup').click();
    await expect(page.getByRole('alert')).toContainText('Tidak ada yang berubah');

    await button(page, 'Absen masuk').click();
    await field(dialog, 'Kode').fill(await person.code());
    await expect(page.getByText('Anda sudah absen masuk.')).toBeVisible();
    await expect(page.getByText(/^Sudah absen masuk sejak \d\d\.\d\d$/)).toBeVisible();
    await checkPage(page, 'home.id');
    expect(catalogues).toEqual(['id.home']);
  });

  test('gets the other messages once, as it leaves the home page', async ({ page, signIn }) => {
    await signIn();
    await expect(button(page, 'Absen masuk')).toBeEnabled();
    const catalogues = watchCatalogues(page);
    // Later than the page's script and data.
    await page.route('**/messages.id.rest-*', async (route) => {
      await page.waitForTimeout(1000);
      await route.continue();
    });
    await link(page, 'Riwayat').click();
    await expect(page.getByText('Belum ada absen')).toBeVisible();
    await link(page, 'Hari ini').click();
    await expect(button(page, 'Absen masuk')).toBeEnabled();
    await page.goBack();
    await expect(link(page, 'Tambah absen susulan')).toBeVisible();
    expect(catalogues).toEqual(['id.rest']);
  });

  test('is told on the home page that Muster is away', async ({ page, signIn, consoleErrors }) => {
    await signIn();
    await expect(button(page, 'Absen masuk')).toBeEnabled();
    await page.route('**/*.data*', (route) => route.abort());
    await button(page, 'Absen masuk').click();
    await expect(heading(page, 'Layanan tidak tersedia')).toBeVisible();
    await expect(page.getByText('Periksa koneksi Anda')).toBeVisible();
    await expect(link(page, 'Coba lagi')).toBeVisible();
    expect(consoleErrors.splice(0).join()).toContain('ERR_FAILED');
  });

  test('chooses German, for every tab, and takes it back', async ({ page, signIn, context }) => {
    await signIn({}, { level: 'otp' });
    const earlier = await context.newPage();
    await earlier.goto('/');
    await expect(button(earlier, 'Absen masuk')).toBeEnabled();

    await link(page, 'Bahasa').click();
    await field(page, 'Bahasa').selectOption({ label: 'Deutsch' });
    await button(page, 'Ubah bahasa').click();
    await expect(button(page, 'Sprache ändern')).toBeEnabled();
    await expect(page.getByText('Ihre Sprache ist gespeichert.')).toBeVisible();
    await expect(page.locator('[data-draft-notice]')).toBeHidden();
    await checkPage(page, 'profile.de');
    await page.reload();
    await expect(field(page, 'Sprache')).toHaveValue('de');

    await button(earlier, 'Absen masuk').click();
    await expect(button(earlier, 'Gehen')).toBeEnabled();
    await expect(earlier.getByText('Sie sind eingestempelt.')).toBeVisible();
    const later = await context.newPage();
    await later.goto('/history');
    await expect(heading(later, 'Verlauf')).toBeVisible();
    await checkPage(later, 'history.de');

    await field(page, 'Sprache').selectOption({ label: 'Wie im Browser' });
    await button(page, 'Sprache ändern').click();
    await expect(button(page, 'Ubah bahasa')).toBeEnabled();
    await expect(page.getByText('Bahasa Anda sudah disimpan.')).toBeVisible();
  });

  test('keeps nobody’s language for a wall screen or the next person', async ({ page, signIn }) => {
    await signIn({ locale: 'de' });
    await expect(heading(page, 'Heute')).toBeVisible();
    await page.goto('/screen');
    await expect(heading(page, 'Sambungkan layar ini')).toBeVisible();
    await page.goto('/');
    await button(page, 'Abmelden').click();
    await expect(heading(page, 'Anda sudah keluar akun')).toBeVisible();
    await signIn();
    await expect(heading(page, 'Hari ini')).toBeVisible();
  });
});

browserTest.describe('a browser in a language that Muster lacks', () => {
  browserTest.use({ locale: 'la' });

  browserTest('gets the organisation’s without a session', async ({ page, newBrowser }) => {
    const muster = await startMuster();
    try {
      const admin = await newBrowser();
      await openSession(admin, muster, await muster.createPerson({ roles: ['admin'] }), 'otp');
      async function choose(locale) {
        const request = { headers: { 'X-Requested-With': 'test' }, data: { locale } };
        await expect(
          await admin.request.patch(`${muster.urls.idp}/api/v1/policy`, request),
        ).toBeOK();
      }

      await choose('es');
      await page.goto(`${muster.urls.portal}/signed-out`);
      await expect(heading(page, 'Has cerrado sesión')).toBeVisible();
      await choose('de');
      await page.goto(`${muster.urls.portal}/screen`);
      await expect(heading(page, 'Diesen Bildschirm koppeln')).toBeVisible();
    } finally {
      await muster.dispose();
    }
  });
});
