import { epochSeconds } from '@muster/service-kit/time';
import { generateSync } from 'otplib';
import type { MethodDriver } from '../../../../test/method-driver.ts';
import { newTotpKey, USUAL_TOTP } from '../totp.ts';

export const driver: MethodDriver = {
  name: 'authenticator',
  without: { totpSecret: undefined },
  async hold({ clock }) {
    const key = newTotpKey(USUAL_TOTP);
    const code = (): string => generateSync({ ...key, epoch: epochSeconds(clock.now()) });
    return {
      credential: { key },
      right: async () => ({ intent: 'code', code: code() }),
      wrong: () => ({ intent: 'code', code: code().slice(1) }),
    };
  },
};
