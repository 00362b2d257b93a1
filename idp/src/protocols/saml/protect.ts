import { promisify } from 'node:util';
import { SignedXml } from 'xml-crypto';
import xmlEncryption from 'xml-encryption';
import type { Xml } from '../../base/xml/write.ts';
import type { CertifiedKey } from './signing-key.ts';

export const RSA_SHA256 = 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256';
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
const CIPHERS = {
  'aes256-gcm': 'http://www.w3.org/2009/xmlenc11#aes256-gcm',
  'aes256-cbc': 'http://www.w3.org/2001/04/xmlenc#aes256-cbc',
};

/** Signs a message or an assertion. The schemas put the signature right after `Issuer`. */
export function signXml({ xml }: Xml, { privateKey, certificate }: CertifiedKey): Xml {
  const signer = new SignedXml({
    privateKey,
    publicCert: certificate,
    signatureAlgorithm: RSA_SHA256,
    canonicalizationAlgorithm: EXCLUSIVE,
  });
  signer.addReference({
    xpath: '/*',
    transforms: ['http://www.w3.org/2000/09/xmldsig#enveloped-signature', EXCLUSIVE],
    digestAlgorithm: 'http://www.w3.org/2001/04/xmlenc#sha256',
  });
  signer.computeSignature(xml, {
    prefix: 'ds',
    location: { reference: '/*/*[1]', action: 'after' },
  });
  return { xml: signer.getSignedXml() };
}

/** Gives an `EncryptedData` element that only the certificate's owner can open. */
export async function encryptXml(
  { xml }: Xml,
  certificate: string,
  cipher: keyof typeof CIPHERS,
): Promise<Xml> {
  const encrypted = await promisify(xmlEncryption.encrypt)(xml, {
    rsa_pub: certificate,
    pem: certificate,
    encryptionAlgorithm: CIPHERS[cipher],
    keyEncryptionAlgorithm: 'http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p',
    // CBC has no integrity of its own. The signature around the response gives it that.
    disallowEncryptionWithInsecureAlgorithm: cipher !== 'aes256-cbc',
    warnInsecureAlgorithm: false,
  });
  return { xml: encrypted.trim() };
}
