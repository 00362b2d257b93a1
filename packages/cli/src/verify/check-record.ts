import { createPublicKey, type KeyObject } from 'node:crypto';
import {
  isSignedWith,
  keyIdOf,
  signedRecordSchema,
  type SignedRecord,
} from '@muster/service-kit/signed-record';
import { decodeProtectedHeader } from 'jose';
import { parseDocument } from 'yaml';
import { readTextFile } from '../apply/text-file.ts';
import { Failure } from '../failure.ts';

function parseKey(file: string, text: string): KeyObject {
  try {
    const key = createPublicKey(text);
    if (key.asymmetricKeyType === 'ed25519') return key;
  } catch {
    // Said below.
  }
  throw new Failure(
    `${file}: This is not Muster's public key. That is an Ed25519 key in PEM, which the portal offers beside the signed record.`,
  );
}

function parseRecord(file: string, text: string): { signed: SignedRecord; keyId: unknown } {
  try {
    const signed = signedRecordSchema.parse(JSON.parse(text));
    return { signed, keyId: decodeProtectedHeader(signed.signature).kid };
  } catch {
    throw new Failure(
      `${file}: This is not a whole signed record. That is JSON with "record" and "signature", and nothing else.`,
    );
  }
}

/** `JSON.parse` takes the last of two values, and a reader the first. JSON is also YAML. */
const repeatsKey = (text: string): boolean =>
  parseDocument(text).errors.some(({ code }) => code === 'DUPLICATE_KEY');

/** @throws Failure unless this key signed just what the file holds. */
export async function checkRecord(
  file: string,
  keyFile: string,
): Promise<{ record: object; keyId: string }> {
  const key = parseKey(keyFile, await readTextFile(keyFile));
  const text = await readTextFile(file);
  const { signed, keyId: claimed } = parseRecord(file, text);
  const keyId = await keyIdOf(key);
  if ((await isSignedWith(signed, key)) && !repeatsKey(text))
    return { record: signed.record, keyId };
  throw new Failure(
    claimed === keyId
      ? `${file}: The signature is NOT good: the record was changed after it was signed.`
      : `${file}: The signature is NOT good: it was not made with the key in ${keyFile}.`,
  );
}
