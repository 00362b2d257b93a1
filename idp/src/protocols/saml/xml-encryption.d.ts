declare module 'xml-encryption' {
  interface EncryptOptions {
    rsa_pub: string;
    pem: string;
    encryptionAlgorithm: string;
    keyEncryptionAlgorithm: string;
    disallowEncryptionWithInsecureAlgorithm: boolean;
    warnInsecureAlgorithm: boolean;
  }

  const library: {
    encrypt(
      content: string,
      options: EncryptOptions,
      done: (error: Error | null, xml: string) => void,
    ): void;
  };
  export default library;
}
