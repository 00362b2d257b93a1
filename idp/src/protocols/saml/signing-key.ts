import { createPrivateKey, KeyObject, webcrypto } from 'node:crypto';
import { msg } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import { createSealer } from '@muster/service-kit/crypto';
import { ApiError } from '@muster/service-kit/http';
import { after, DAY } from '@muster/service-kit/time';
import type { SamlKey } from '../../generated/prisma/client.ts';
import type { Runtime, Tx } from '../../runtime.ts';

/** The ids of the two rows. */
const SIGNING = 1;
const NEXT = 2;
const YEARS = 20;
const ALGORITHM = {
  name: 'RSASSA-PKCS1-v1_5',
  hash: 'SHA-256',
  modulusLength: 3072,
  publicExponent: new Uint8Array([1, 0, 1]),
};

export interface CertifiedKey {
  privateKey: KeyObject;
  /** PEM. */
  certificate: string;
}

export interface SigningKeys {
  /** Made at first use, so an installation without SAML apps has none. Not for transactions. */
  current(): Promise<CertifiedKey>;
  /** The certificates that apps should trust: the one that signs, then the next if there is one. */
  published(): Promise<string[]>;
  /** Publishes a next certificate, unless there is one, and gives it. */
  announce(actor: Actor): Promise<string>;
  /** The next key signs from now on. Gives its certificate. @throws ApiError 409 without one. */
  switchOver(actor: Actor): Promise<string>;
  /** After a leak: both go at once. Gives the new certificate, which no app knows yet. */
  replace(actor: Actor): Promise<string>;
}

type Row = Omit<SamlKey, 'id'>;

export async function createCertifiedKey(commonName: string, now: Date): Promise<CertifiedKey> {
  await import('reflect-metadata');
  const { X509CertificateGenerator } = await import('@peculiar/x509');
  const keys = await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
  const certificate = await X509CertificateGenerator.createSelfSigned({
    keys,
    name: [{ CN: [commonName.slice(0, 64)] }],
    signingAlgorithm: ALGORITHM,
    notBefore: after(now, -DAY),
    notAfter: after(now, YEARS * 365.25 * DAY),
  });
  return {
    privateKey: KeyObject.from(keys.privateKey),
    certificate: `${certificate.toString('pem')}\n`,
  };
}

export async function openSigningKeys(runtime: Runtime): Promise<SigningKeys> {
  const { db, clock, auditLog, settings } = runtime;
  const sealer = createSealer(await runtime.dataKey('saml-key'));
  let opened: CertifiedKey | undefined;
  let making: Promise<unknown> | undefined;

  async function newRow(): Promise<Row> {
    const made = await createCertifiedKey(new URL(settings.issuer).hostname, clock.now());
    const pem = String(made.privateKey.export({ type: 'pkcs8', format: 'pem' }));
    return { certificate: made.certificate, sealed: sealer.seal(pem, made.certificate) };
  }

  async function current(): Promise<CertifiedKey> {
    const row = await db.prisma.samlKey.findUnique({ where: { id: SIGNING } });
    if (!row) {
      // Of replicas that make one together, the first to store its key wins.
      await (making ??= newRow()
        .then((data) => db.prisma.samlKey.createMany({ data, skipDuplicates: true }))
        .finally(() => (making = undefined)));
      return current();
    }
    const { certificate, sealed } = row;
    if (opened?.certificate === certificate) return opened;
    const pem = sealer.open(sealed, certificate);
    if (pem === undefined) throw new Error('The SAML signing key is damaged.');
    return (opened = { certificate, privateKey: createPrivateKey(pem) });
  }

  /** One change at a time. `work` gives the certificate that the change is about. */
  function change(work: (tx: Tx) => Promise<string>): Promise<string> {
    return db.transaction(async (tx) => {
      await tx.execute("SELECT pg_advisory_xact_lock(hashtext('muster.saml-keys'))");
      return work(tx);
    });
  }

  async function signWith(
    tx: Tx,
    actor: Actor,
    step: 'switch' | 'replace',
    { certificate, sealed }: Row,
  ): Promise<string> {
    const row = { certificate, sealed };
    await tx.prisma.samlKey.upsert({ where: { id: SIGNING }, create: row, update: row });
    await tx.prisma.samlKey.deleteMany({ where: { id: NEXT } });
    await auditLog.record(tx, actor, 'saml_certificate.replaced', undefined, { step });
    return certificate;
  }

  return {
    current,
    async published() {
      await current();
      const rows = await db.prisma.samlKey.findMany({ orderBy: { id: 'asc' } });
      return rows.map(({ certificate }) => certificate);
    },
    async announce(actor) {
      const row = await newRow();
      return change(async (tx) => {
        const known = await tx.prisma.samlKey.findUnique({ where: { id: NEXT } });
        if (known) return known.certificate;
        await tx.prisma.samlKey.create({ data: { id: NEXT, ...row } });
        await auditLog.record(tx, actor, 'saml_certificate.announced');
        return row.certificate;
      });
    },
    switchOver: (actor) =>
      change(async (tx) => {
        const next = await tx.prisma.samlKey.findUnique({ where: { id: NEXT } });
        if (next) return signWith(tx, actor, 'switch', next);
        const detail = msg`There is no next certificate. Announce one, and give it to the apps first.`;
        throw new ApiError(409, 'no_next_certificate', detail);
      }),
    async replace(actor) {
      const row = await newRow();
      return change((tx) => signWith(tx, actor, 'replace', row));
    },
  };
}
