import { button, checkPage, expect, field, heading, link, test } from './harness/index.ts';

test('the switch changes the sign-in page, and the portal follows', async ({ page, muster }) => {
  const person = await muster.createPerson();
  await page.goto('/');
  await expect(field(page, 'Username, email or phone')).toBeFocused();
  await link(page, 'Deutsch').click();
  await expect(link(page, 'Deutsch')).toHaveAttribute('aria-current', 'true');
  await expect(page.getByText('Weiter zum Portal')).toBeVisible();
  await checkPage(page, 'idp-sign-in-de');

  await link(page, 'Registrieren').click();
  await field(page, 'Passwort').fill('kurz');
  await expect(page.getByText('Zu kurz: noch 11 Zeichen')).toBeVisible();
  await checkPage(page, 'idp-register-de');
  await page.goBack();

  await expect(heading(page, 'Anmelden')).toBeVisible();
  await field(page, 'Benutzername, E-Mail oder Telefon').fill(person.username);
  await field(page, 'Passwort').fill(person.password);
  await button(page, 'Anmelden').click();
  await expect(page).toHaveURL(`${muster.urls.portal}/`);
  await expect(page.locator('html')).toHaveAttribute('lang', 'de');

  await page.goto(`${muster.urls.idp}/sign-out`);
  await button(page, 'Abmelden').click();
  await link(page, 'Erneut anmelden').click();
  await expect(heading(page, 'Sign in')).toBeVisible();
});
