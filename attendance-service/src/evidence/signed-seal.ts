import type { Context } from '../context.ts';
import { isGenuineSeal, type Seal } from './seal.ts';
import { showSeal } from './seal-resource.ts';

export interface SignedFile {
  name: string;
  type: string;
  body: string;
}

export const keyFile = ({ signer }: Context): SignedFile => ({
  name: 'muster-evidence-key.pem',
  type: 'application/x-pem-file',
  body: signer.publicKey,
});

/** Ed25519 has no randomness, so a seal always gives the same file. Undefined unless it is genuine. */
export async function signSeal(context: Context, seal: Seal): Promise<SignedFile | undefined> {
  const { db, ledger, signer, settings } = context;
  if (!(await isGenuineSeal(db, ledger, seal))) return undefined;
  const { digest, previousHash } = seal;
  const record = {
    type: 'seal',
    issuer: settings.attendanceUrl,
    ...showSeal(seal),
    digest,
    previousHash,
  };
  return {
    name: `seal-${seal.number}.json`,
    type: 'application/json',
    body: await signer.sign(record),
  };
}
