// A backup is an age file (age-encryption.org/v1) whose passphrase is the master key. Inside are
// gzipped lines of JSON: a header, and then batches of rows.
import { createReadStream, createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { Decrypter, Encrypter } from 'age-encryption';
import { z } from 'zod';
import { explainFileError, Failure } from '../failure.ts';
import { removeStaleDrafts, throughDraft } from './draft.ts';

export const FORMAT_VERSION = 1;
const AGE_SIGNATURE = 'age-encryption.org/v1\n';
/** Below age's default, because a master key is no memorised phrase. */
const SCRYPT_WORK_FACTOR = 14;

const databaseName = z.enum(['identity', 'attendance']);
const headerSchema = z.object({
  version: z.literal(FORMAT_VERSION),
  createdAt: z.iso.datetime(),
  databases: z.array(
    z.object({
      name: databaseName,
      migrations: z.array(z.string()),
      /** The last value of each. */
      sequences: z.record(z.string(), z.string()),
    }),
  ),
});
const batchSchema = z.object({
  database: databaseName,
  table: z.string(),
  columns: z.array(z.string()),
  /** Each value in PostgreSQL's text form. */
  rows: z.array(z.array(z.string().nullable())),
});
export type Header = z.output<typeof headerSchema>;
export type Batch = z.output<typeof batchSchema>;

export interface Backup {
  header: Header;
  /** Ends without an error only if the whole file is authentic. */
  batches: AsyncIterable<Batch>;
}

/** The file appears only when it is complete. */
export async function writeBackup(file: string, key: string, backup: Backup): Promise<void> {
  async function* lines(): AsyncGenerator<string> {
    yield `${JSON.stringify(backup.header)}\n`;
    for await (const batch of backup.batches) yield `${JSON.stringify(batch)}\n`;
  }
  const encrypter = new Encrypter();
  encrypter.setPassphrase(key);
  encrypter.setScryptWorkFactor(SCRYPT_WORK_FACTOR);
  // A folder may take a file and still refuse to be listed.
  await removeStaleDrafts(file, looksLikeBackup).catch(() => {});
  await throughDraft(file, async (draft) => {
    const zipped = Readable.toWeb(
      Readable.from(lines(), { highWaterMark: 1 }).compose(createGzip()),
    );
    await pipeline(
      await encrypter.encrypt(zipped as ReadableStream<Uint8Array>),
      createWriteStream(draft, { mode: 0o600, flush: true }),
    );
  }).catch((error: unknown) => Promise.reject(explainFileError(file, error)));
}

export async function looksLikeBackup(file: string): Promise<boolean> {
  try {
    const handle = await open(file);
    const start = Buffer.alloc(AGE_SIGNATURE.length);
    await handle.read(start).finally(() => handle.close());
    return start.toString() === AGE_SIGNATURE;
  } catch (error) {
    throw explainFileError(file, error);
  }
}

async function* decryptLines(file: string, keys: string[]): AsyncGenerator<unknown, void> {
  const decrypter = new Decrypter();
  for (const key of keys) decrypter.addPassphrase(key);
  const source = createReadStream(file);
  try {
    const plain = await decrypter.decrypt(Readable.toWeb(source) as ReadableStream<Uint8Array>);
    const input = Readable.from(plain).compose(createGunzip());
    for await (const line of createInterface({ input })) yield JSON.parse(line);
  } catch (error) {
    throw new Failure(
      /no identity matched/.test(String(error))
        ? `${file} was made with another master key. Set MUSTER_OLD_MASTER_KEY to the key of that time. A trial keeps its keys in secrets.json.`
        : `${file} is damaged or cut short. Use another copy of it.`,
    );
  } finally {
    source.destroy();
  }
}

export const fromNewerMuster = (file: string): Failure =>
  new Failure(`${file} was made by a newer Muster. Upgrade this copy.`);

export async function readBackup(file: string, keys: string[]): Promise<Backup> {
  const notOurs = new Failure(`${file} is not a Muster backup.`);
  if (!(await looksLikeBackup(file))) throw notOurs;
  const lines = decryptLines(file, keys);
  const { value: first } = await lines.next();
  const { data: header } = headerSchema.safeParse(first);
  if (!header) {
    const newer = z.object({ version: z.number().gt(FORMAT_VERSION) }).safeParse(first).success;
    throw newer ? fromNewerMuster(file) : notOurs;
  }
  async function* batches(): AsyncGenerator<Batch> {
    for await (const line of lines) yield batchSchema.parse(line);
  }
  return { header, batches: batches() };
}
