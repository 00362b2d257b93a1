import type { MethodDriver } from '../../../../test/method-driver.ts';
import { newRecoverySet } from '../recovery-codes.ts';

export const driver: MethodDriver = {
  name: 'recovery',
  without: {},
  async hold() {
    const { codes, hashes } = await newRecoverySet();
    return {
      credential: { hashes },
      right: async () => ({ intent: 'code', code: codes.shift() ?? '' }),
      wrong: () => ({ intent: 'code', code: 'aaaa-aaaa-aaaa' }),
    };
  },
};
