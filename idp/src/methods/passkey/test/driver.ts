import type { MethodDriver } from '../../../../test/method-driver.ts';
import { softPasskey } from '../../../../test/passkey.ts';
import { findPerson } from '../../../directory/person.ts';
import { createWebAuthn } from '../webauthn.ts';

export const driver: MethodDriver = {
  name: 'passkey',
  without: { totpSecret: undefined },
  unguessable: true,
  async hold({ core, url }, { id }) {
    const [device, webAuthn] = [softPasskey(), createWebAuthn(core)];
    const { options, ticket } = await webAuthn.creationOptions(
      'add',
      await findPerson(core.db, id),
    );
    const text = `data-passkey="create" challenge&quot;:&quot;${options.challenge}`;
    const answer = new URLSearchParams({ ...device({ url, text }), ticket });
    const { passkey } = await webAuthn.verifyAttestation('add', answer);
    return {
      credential: { ...passkey, name: 'Sample key' },
      right: async (page) => device(page),
      wrong: (page) => device(page, { origin: 'http://other.example' }),
    };
  },
};
