import { MINUTE } from '@muster/service-kit/time';
import { ACR } from '@muster/token-guard';
import { decodeJwt } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { answerOf, authorize, follow, isActive, redeem } from '../../../test/oauth.ts';
import { submit, tokensFor } from '../../../test/oauth.ts';
import { PASSWORD, startTestIdp } from '../../../test/setup.ts';

const prompt = 'select_account';
let idp, app, ada, bob;
beforeAll(async () => {
  idp = await startTestIdp();
  app = await idp.addApp();
  [ada, bob] = [await idp.addPerson({ name: 'Ada Sample' }), await idp.addPerson()];
});
afterAll(() => idp.stop());

const credentials = ({ email }) => ({ identifier: email, password: PASSWORD });
const claimsOf = async (answer) => decodeJwt((await redeem(app, answer)).body.id_token);
function continueAsAda(browser, { text }) {
  const [, href] = /href="([^"]+)"[^>]*>Continue as Ada Sample/.exec(text);
  return follow(browser, browser.get(href.replaceAll('&amp;', '&')));
}

describe('prompt=select_account', () => {
  it('lets the person confirm their account, with no new proof', async () => {
    const browser = await idp.signIn(ada);
    const { sid, auth_time } = decodeJwt((await tokensFor(browser, app)).id_token);
    idp.clock.advance(MINUTE);
    const answer = await continueAsAda(browser, await authorize(browser, app, { prompt }));
    expect(await claimsOf(answer)).toMatchObject({ sub: ada.id, sid, auth_time });
  });

  it('lets them take another, which ends the first session once the password is right', async () => {
    const browser = await idp.signIn(ada);
    const { access_token: first } = await tokensFor(browser, app);
    const page = await authorize(browser, app, { prompt });
    const wrong = await submit(browser, page, { ...credentials(bob), password: 'no' });
    expect([wrong.status, await isActive(app, first)]).toEqual([422, true]);
    expect(wrong.text).toContain('Continue as Ada Sample');
    expect((await claimsOf(await submit(browser, wrong, credentials(bob)))).sub).toBe(bob.id);
    expect(await isActive(app, first)).toBe(false);
  });

  it('asks a browser with no session only to sign in', async () => {
    const browser = idp.browser();
    const page = await authorize(browser, app, { prompt });
    expect(page.text).not.toContain('Continue as');
    expect((await claimsOf(await submit(browser, page, credentials(bob)))).sub).toBe(bob.id);
  });

  it('still asks for the level, the new sign-in and the consent that are due', async () => {
    const browser = await idp.signIn(ada);
    idp.clock.advance(MINUTE);
    const choose = async (client, params) =>
      continueAsAda(browser, await authorize(browser, client, { prompt, ...params }));

    const codePage = await choose(app, { acr_values: ACR.otp });
    const raised = await submit(browser, codePage, { intent: 'code', code: ada.code() });
    expect((await claimsOf(raised)).acr).toBe(ACR.otp);

    const passwordPage = await choose(app, { prompt: `login ${prompt}` });
    expect(passwordPage.text).toContain('type="password"');
    expect(answerOf(await submit(browser, passwordPage, credentials(ada))).code).toBeDefined();

    const consentPage = await choose(await idp.addApp({ trusted: false }));
    expect(answerOf(await submit(browser, consentPage, { answer: 'allow' })).code).toBeDefined();
  });
});
