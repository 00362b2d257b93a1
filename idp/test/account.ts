import { SECOND } from '@muster/service-kit/time';
import { basic, countUnfinished, eventually } from '@muster/test-kit';
import type { HttpClient, TestResponse } from '@muster/test-kit';
import type { TestIdp, TestPerson } from './setup.ts';

export const NEW_PASSWORD = 'nine herons beside the weir';

/** The link in the next such mail. */
export async function linkIn(
  idp: TestIdp,
  to: string,
  subject: RegExp,
): Promise<{ url: string; token: string }> {
  const [url = '', token = ''] =
    /http\S+token=(\S+)/.exec((await idp.mailbox.next(to, subject)).text) ?? [];
  return { url, token };
}

export function logIn(idp: TestIdp, identifier: string, password: string): Promise<TestResponse> {
  return idp.browser().post('/api/v1/auth/login', { json: { identifier, password } });
}

export async function stepUpByMail(
  idp: TestIdp,
  browser: HttpClient,
  person: TestPerson,
): Promise<void> {
  idp.clock.advance(30 * SECOND);
  await browser.post('/api/v1/auth/otp?media=email');
  const [code = ''] = /\b\d{6}\b/.exec((await idp.mailbox.next(person.email, /code/)).text) ?? [];
  const { status, text } = await browser.put('/api/v1/auth/otp', {
    headers: basic(person.id, code),
  });
  if (status !== 200) throw new Error(text);
}

/** Changes the policy while `work` runs. */
export async function withPolicy(
  idp: TestIdp,
  policy: object,
  work: () => Promise<void>,
): Promise<void> {
  const before = Object.entries(idp.core.policy.get()).filter(([name]) => name in policy);
  await idp.apply({ policy });
  await work().finally(() => idp.apply({ policy: Object.fromEntries(before) }));
}

/** Returns once all queued mail has gone, so that a test can say that there is no more. */
export function mailSettled({ core }: TestIdp): Promise<void> {
  return eventually(async () => {
    if (await countUnfinished(core.db)) throw new Error('Jobs are still queued.');
  });
}

export function recoveryCodesIn({ text }: TestResponse): string[] {
  return text.match(/(?<=<li translate="no">)[a-z-]{14}(?=<\/li>)/g) ?? [];
}
