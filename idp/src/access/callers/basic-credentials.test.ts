import { expect, it } from 'vitest';
import { readBasic } from './basic-credentials.ts';

const encoded = (text) => `Basic ${Buffer.from(text).toString('base64')}`;

it.each([
  ['RFC 7617, section 2', 'Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==', 'Aladdin', 'open sesame'],
  ['RFC 7617, section 2.1', 'Basic dGVzdDoxMjPCow==', 'test', '123£'],
  ['any letter case', 'bAsIc  YTpi', 'a', 'b'],
  ['a colon in the password', encoded('a:b:c'), 'a', 'b:c'],
])('reads %s', (_name, header, userId, password) => {
  expect(readBasic(header)).toEqual({ userId, password });
});

it.each([undefined, 'Bearer YTpi', 'Basically YTpi'])('takes %s for no credentials', (header) => {
  expect(readBasic(header)).toBeUndefined();
});

it.each([
  ['Basic', 'no colon'],
  ['Basic !!!!', 'not base64'],
  ['Basic YTpi YTpi', 'not base64'],
  ['Basic /zph', 'not UTF-8'],
  [encoded('ab'), 'no colon'],
  [encoded('a:b\n'), 'control character'],
])('refuses %s', (header, cause) => {
  expect(() => readBasic(header)).toThrow(cause);
});
