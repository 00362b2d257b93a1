import { execFileSync } from 'node:child_process';
import { ScureBase32Plugin } from 'otplib';
import { describe, expect, it } from 'vitest';
import { findProgram } from '../../../../scripts/programs.js';
import { matchingStep, newTotpKey, totpSecretField, USUAL_TOTP } from './totp.ts';

const at = (seconds) => new Date(seconds * 1000);
const seed = (bytes) => new ScureBase32Plugin().encode(Buffer.alloc(bytes, '1234567890'));
const SEEDS = { sha1: seed(20), sha256: seed(32), sha512: seed(64) };

describe('TOTP', () => {
  const vectors = [
    [59, '94287082', '46119246', '90693936'],
    [1111111109, '07081804', '68084774', '25091201'],
    [1111111111, '14050471', '67062674', '99943326'],
    [1234567890, '89005924', '91819424', '93441116'],
    [2000000000, '69279037', '90698825', '38618901'],
    [20000000000, '65353130', '77737706', '47863826'],
  ].flatMap(([time, ...codes]) => Object.keys(SEEDS).map((name, i) => [name, time, codes[i]]));

  it.each(vectors)('passes RFC 6238, appendix B: %s at %d', (algorithm, time, code) => {
    const key = { secret: SEEDS[algorithm], algorithm, digits: 8, period: 30 };
    expect(matchingStep(key, code, at(time))).toBe(Math.floor(time / 30));
  });

  it('allows one step of drift each way, and spaces', () => {
    const key = { ...USUAL_TOTP, secret: SEEDS.sha1 };
    const start = 1111111080;
    const steps = [-31, -30, 59, 60].map((shift) =>
      matchingStep(key, '081 804', at(start + shift)),
    );
    expect(steps).toEqual([undefined, start / 30, start / 30, undefined]);
    for (const code of ['', '81804', '0081804', 'abcdef', '０８１８０４']) {
      expect(matchingStep(key, code, at(start))).toBeUndefined();
    }
  });

  it.skipIf(!findProgram('oathtool')).each([
    ['sha1', 6],
    ['sha256', 8],
    ['sha512', 8],
  ])('agrees with oathtool on a new %s key', (algorithm, digits) => {
    const key = newTotpKey({ algorithm, digits });
    const args = [
      `--totp=${algorithm}`,
      `--digits=${digits}`,
      '--now=@3000',
      '--base32',
      key.secret,
    ];
    expect(matchingStep(key, String(execFileSync('oathtool', args)), at(3000))).toBe(100);
  });

  it('reads a pasted secret, and refuses what is none', () => {
    expect(totpSecretField.parse('jbsw y3dp ehpk 3pxp==')).toBe('JBSWY3DPEHPK3PXP');
    for (const text of ['', 'JBSWY3DP', 'not base32 at all 1890']) {
      expect(totpSecretField.safeParse(text).success).toBe(false);
    }
  });
});
