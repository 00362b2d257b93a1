import type { MethodDriver } from '../../../../test/method-driver.ts';
import { hashPassword } from '../hashing.ts';

export const driver: MethodDriver = {
  name: 'password',
  without: { password: undefined },
  reusable: true,
  async hold(_idp, { username: identifier }) {
    const password = `the passphrase of ${identifier}`;
    return {
      credential: { hash: await hashPassword(password) },
      right: async () => ({ intent: 'password', identifier, password }),
      wrong: () => ({ intent: 'password', identifier, password: 'a wrong passphrase' }),
    };
  },
};
