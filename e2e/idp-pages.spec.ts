import { authenticator } from '@muster/test-kit';
import { button, checkPage, expect, field, heading, link, test } from './harness/index.ts';

const demanding = (level) => `/auth/sign-in?acr=urn:muster:acr:${level}`;

test('a first authenticator is set up at sign-in, and a recovery code stands in for it', async ({
  page,
  muster,
  signIn,
}) => {
  const path = demanding('otp');
  const person = await signIn({ totpSecret: undefined }, { path });
  await expect(page.getByText('Before you set it up, we mail you a code')).toBeVisible();
  await checkPage(page, 'idp-mail-offered');
  await button(page, 'Mail me a code').click();
  const [mailed] = /\b\d{6}\b/.exec((await muster.mailbox.next(person.email, /code/)).text);
  await field(page, 'Code').fill(mailed === '000000' ? '111111' : '000000');
  await expect(page.getByText('That code is not right')).toBeVisible();
  await checkPage(page, 'idp-mail-sent');
  await field(page, 'Code').fill(mailed);

  await expect(heading(page, 'Set up your authenticator')).toBeVisible();
  await checkPage(page, 'idp-enrolment');
  await field(page, 'Code').fill(await authenticator(await page.locator('code').textContent())());
  const recoveryCode = await page.getByRole('listitem').first().textContent();
  await link(page, 'Continue').click();
  await expect(page.getByText('Not checked in')).toBeVisible();

  await page.context().clearCookies();
  await signIn(person, { path });
  await link(page, 'Use a recovery code').click();
  await link(page, 'Confirm another way').click();
  await link(page, 'Use a recovery code').click();
  await field(page, 'Recovery code').fill(recoveryCode);
  await checkPage(page, 'idp-recovery-code');
  await button(page, 'Confirm').click();
  await button(page, 'Check in').click();
  await expect(button(page, 'Check out')).toBeVisible();
  await link(page, 'History').click();
  await expect(page.getByRole('cell', { name: 'Recovery code' })).toBeVisible();

  await page.goto(demanding('passkey'));
  await expect(heading(page, 'You need a passkey')).toBeVisible();
  await checkPage(page, 'idp-needs-passkey');
});

test('signing out asks first, goes round the SAML apps, and names those it missed', async ({
  page,
  muster,
  signIn,
}) => {
  const { idp } = muster.urls;
  const logoutUrl = `${idp}/sample-logout`;
  const app = (name, more) => ({
    clientId: `round-${name.toLowerCase()}`,
    kind: 'saml',
    name,
    details: { entityId: `urn:sample:round:${name}`, acsUrls: [`${idp}/sample-acs`], ...more },
  });
  await muster.apply({ apps: [app('Rota', { logoutUrl }), app('Archive')] });
  // An answer without content leaves the page that sent the browser on show.
  await page.route(`${idp}/sample-*`, (route) => route.fulfill({ status: 204 }));
  const person = await muster.createPerson();
  async function enterAndAskToLeave(clientId) {
    await signIn(person);
    await expect(await page.request.get(`${idp}/saml/launch?app=${clientId}`)).toBeOK();
    await page.goto(`${idp}/sign-out`);
  }

  await enterAndAskToLeave('round-rota');
  await checkPage(page, 'idp-sign-out');
  const told = page.waitForRequest((request) => request.url().startsWith(logoutUrl));
  await button(page, 'Sign out').click();
  await told;
  await expect(heading(page, 'Signing you out of your apps')).toBeVisible();
  await checkPage(page, 'idp-logout-round');

  await enterAndAskToLeave('round-archive');
  await button(page, 'Sign out').click();
  await expect(page.getByText('You may still be signed in to Archive')).toBeVisible();
  await checkPage(page, 'idp-signed-out');
});

test('a dead end says what happened, and offers a way on', async ({ page, muster }) => {
  const deadEnds = [
    ['expired', '/continue', 'This sign-in has expired'],
    ['cannot-go-on', '/oauth/authorize?client_id=nobody', 'This sign-in cannot go on'],
    ['error', '/sign-out?post_logout_redirect_uri=/nowhere', 'That did not work'],
    ['dead-link', '/reset-password?token=spent', 'This link no longer works'],
  ];
  for (const [name, path, title] of deadEnds) {
    await page.goto(muster.urls.idp + path);
    await expect(heading(page, title)).toBeVisible();
    await expect(page.getByRole('main').getByRole('link')).toHaveCount(1);
    await checkPage(page, `idp-${name}`);
  }
});

test('an app can ask which account to use', async ({ page, muster, signIn }) => {
  const { idp } = muster.urls;
  const redirectUri = `${idp}/sample-callback`;
  const app = { clientId: 'chooser', name: 'Sample Wiki', kind: 'spa', trusted: true };
  await muster.apply({ apps: [{ ...app, redirectUris: [redirectUri], scopes: ['openid'] }] });
  const person = await signIn();
  const query = new URLSearchParams({
    client_id: app.clientId,
    redirect_uri: redirectUri,
    response_type: 'code',
    scope: 'openid',
    prompt: 'select_account',
    code_challenge: 'a'.repeat(43),
    code_challenge_method: 'S256',
  });
  await page.goto(`${idp}/oauth/authorize?${query}`);
  await expect(heading(page, 'Choose an account')).toBeVisible();
  await checkPage(page, 'idp-select-account');

  const onward = await link(page, `Continue as ${person.name}`).getAttribute('href');
  expect((await page.request.get(idp + onward)).url()).toContain(`${redirectUri}?code=`);
});
