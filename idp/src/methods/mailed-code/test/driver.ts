import type { MethodDriver } from '../../../../test/method-driver.ts';
import { submit } from '../../../../test/oauth.ts';

export const driver: MethodDriver = {
  name: 'email',
  without: { totpSecret: undefined },
  universal: true,
  hold: async ({ mailbox }, { email }) => ({
    credential: {},
    async right(page, browser) {
      await submit(browser, page, { intent: 'mail' });
      const [code = ''] = /\b\d{6}\b/.exec((await mailbox.next(email, / code$/)).text) ?? [];
      return { intent: 'code', code };
    },
    wrong: () => ({ intent: 'code', code: '12345' }),
  }),
};
