import { randomBytes } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRecordSigner } from '@muster/service-kit/signed-record';
import { afterAll, expect, it } from 'vitest';
import { checkRecord } from '../src/verify/check-record.ts';

const folder = await mkdtemp(join(tmpdir(), 'muster-record-'));
afterAll(() => rm(folder, { recursive: true }));

const signer = await createRecordSigner(Buffer.alloc(32, 1));
const record = { type: 'timesheet', person: { name: 'Zoë Şahin' }, totals: { workedMinutes: 480 } };
const text = await signer.sign(record);
const { signature } = JSON.parse(text);

async function check(content, key = signer.publicKey) {
  const files = ['record.json', 'key.pem'].map((name) => join(folder, name));
  await writeFile(files[0], content);
  await writeFile(files[1], key);
  return checkRecord(...files);
}

it('derives the key that a secret has always given', () => {
  expect(signer.keyId).toBe('3LIvtOA427jpoGdPQH71llmuszFzyYuqkHQL4leUwxw');
});

it.each([
  ['as it was signed', text],
  ['with a BOM and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  [
    'on one line, in another order',
    JSON.stringify({ signature, record: { totals: 0, ...record } }),
  ],
])('takes a record %s', async (_, content) => {
  expect(await check(content, signer.publicKey.replaceAll('\n', '\r\n'))).toEqual({
    record,
    keyId: signer.keyId,
  });
});

const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}..AA`;
it.each([
  ['a changed figure', text.replace('480', '481'), 'was changed after it was signed'],
  [
    'an added field',
    text.replace('"type"', '"__proto__": 1, "type"'),
    'was changed after it was signed',
  ],
  [
    'a note beside the record',
    text.replace('"record"', '"note": 1, "record"'),
    'not a whole signed record',
  ],
  [
    'a second figure before the true one',
    text.replace('"type"', '"tot\\u0061ls": 9999,\t"type"'),
    'was changed after it was signed',
  ],
  ['half a file', text.slice(0, 100), 'not a whole signed record'],
  ['no algorithm', JSON.stringify({ record, signature: unsigned }), 'NOT good'],
  [
    'deep nesting',
    `{"signature":"${signature}","record":${'['.repeat(1e5)}${']'.repeat(1e5)}}`,
    'NOT good',
  ],
])('refuses %s', async (_, content, message) => {
  await expect(check(content)).rejects.toThrow(message);
});

it('tells another key from a file that is no key', async () => {
  const other = await createRecordSigner(randomBytes(32));
  await expect(check(text, other.publicKey)).rejects.toThrow('it was not made with the key in');
  await expect(check(text, text)).rejects.toThrow("This is not Muster's public key");
});
