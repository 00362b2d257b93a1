import { createTestDatabase, privateRedis, testServers } from '@muster/test-kit';
import { startTcpProxy } from './faults/tcp-proxy.js';
import { browserTest as test, checkPage, expect, heading, link } from './harness/index.ts';
import { startMuster, submitSignIn } from './harness/index.ts';

test('a browser gets a page while storage is away', async ({ page, consoleErrors }) => {
  test.skip(!testServers, 'Needs PostgreSQL and Redis.');
  test.slow();
  const [database, redis] = await Promise.all([createTestDatabase(), privateRedis()]);
  const url = new URL(database.url);
  const proxy = await startTcpProxy(url.hostname, Number(url.port || 5432));
  url.port = String(proxy.port);
  const muster = await startMuster({ env: { DATABASE_URL: url.href, REDIS_URL: redis.url } });
  const { portal, idp } = muster.urls;

  async function expectOutage(name?: string): Promise<void> {
    await expect(heading(page, 'Service unavailable')).toBeVisible();
    await expect(link(page, 'Try again')).not.toHaveCSS('background-color', 'rgba(0, 0, 0, 0)');
    if (name) await checkPage(page, name);
  }
  const retryUntil = (label: string) =>
    expect(async () => {
      if (await link(page, 'Try again').isVisible()) await link(page, 'Try again').click();
      await expect(page.getByText(label).first()).toBeVisible({ timeout: 2000 });
    }).toPass();

  try {
    const person = await muster.createPerson();

    await test.step('without PostgreSQL', async () => {
      await page.goto(portal);
      proxy.close();
      await submitSignIn(page, person);
      await expectOutage('outage-form');
      await expect(page.getByText('What you sent was not completed')).toBeVisible();

      const other = await page.context().newPage();
      const paths = ['/sign-in', '/oauth/authorize', '/saml/sso', '/forward-auth', '/device'];
      // For a moment, the IdP still trusts what it has in memory.
      await expect.poll(async () => (await other.goto(`${idp}/device`))?.status()).toBe(503);
      for (const path of paths) {
        expect((await other.goto(idp + path))?.status()).toBe(503);
        await expect(other.getByText('Nothing was lost')).toBeVisible();
      }
      await checkPage(other, 'outage-page');
      await other.close();

      const api = await page.request.get(`${idp}/api/v1/auth/status`);
      expect(await api.json()).toMatchObject({ errors: [{ code: 'unavailable' }] });
      const token = await page.request.post(`${idp}/oauth/token`);
      expect([token.status(), (await token.json()).error]).toEqual([503, 'server_error']);

      await proxy.reopen();
      await retryUntil('Forgot');
      await submitSignIn(page, person);
      await retryUntil('Not checked in');
    });

    await test.step('the portal without PostgreSQL', async () => {
      proxy.close();
      await page.goto(`${portal}/history`);
      await expectOutage('outage-portal');
      await proxy.reopen();
      await retryUntil('History');
    });

    await test.step('without Redis', async () => {
      await redis.stop();
      await page.goto(portal);
      await expectOutage();
      await page.goto(`${portal}/people/suggest?q=a`);
      await expect(heading(page, 'Service unavailable')).toBeVisible();
      await checkPage(page, 'outage-no-page');

      await page.context().clearCookies();
      await page.goto(portal);
      await expectOutage();
      expect(page.url()).toContain('/oauth/authorize');
      await redis.start();
      await retryUntil('Forgot');
    });
    expect(consoleErrors.splice(0).filter((error) => !error.includes('status of 503'))).toEqual([]);
  } finally {
    await muster.dispose();
    proxy.close();
    await Promise.all([redis.stop(), database.drop()]);
  }
});
