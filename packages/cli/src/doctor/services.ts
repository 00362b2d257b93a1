import type { ServiceName } from '@muster/service-kit/config';
import type { Config } from '../config.ts';
import { Failure, systemCode } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';
import { printable } from '../printable.ts';
import { skewOf, type ClockReadings } from './clock.ts';

const ADVICE: [code: RegExp, advice: string][] = [
  [/^ECONNREFUSED/, 'Start Muster, and its proxy if it has one.'],
  [/^(ENOTFOUND|EAI_AGAIN)/, 'Point this name at the machine in DNS.'],
  [/CERT|^UNABLE_TO_VERIFY/, 'Renew the certificate, or name its issuer in NODE_EXTRA_CA_CERTS.'],
];

async function read(url: string): Promise<{ body: Record<string, unknown>; date: string | null }> {
  const options = { redirect: 'manual', signal: AbortSignal.timeout(10_000) } as const;
  const response = await fetch(url, options).catch((error: Error) => {
    const code = systemCode(error.cause) ?? error.message;
    const advice = ADVICE.find(([pattern]) => pattern.test(code))?.[1] ?? '';
    throw new Failure(`${url} does not answer (${code}). ${advice}`.trim());
  });
  const body = (await response.json().catch(() => null)) as Record<string, unknown> | null;
  if (!response.ok) {
    const detail = typeof body?.detail === 'string' ? printable(body.detail) : '';
    throw new Failure(`${url} answers with status ${response.status}. ${detail}`.trim());
  }
  if (!body) throw new Failure(`The answer from ${url} is not Muster's.`);
  return { body, date: response.headers.get('date') };
}

/** By the public URL, so that names, certificates and the proxy are checked too. */
export async function checkService(
  { services }: Config,
  name: ServiceName,
  readings: ClockReadings,
): Promise<string> {
  const { publicUrl, label } = services[name];
  const askedAt = Date.now();
  const { date } = await read(`${publicUrl}/readyz`);
  if (date) readings.set(label, skewOf(new Date(date), askedAt));
  if (name === 'idp') {
    const { issuer } = (await read(`${publicUrl}/.well-known/openid-configuration`)).body;
    if (issuer !== publicUrl) {
      throw new Failure(
        `${publicUrl} calls itself ${JSON.stringify(issuer)}. Check MUSTER_ISSUER.`,
      );
    }
  }
  return `Ready at ${publicUrl}.`;
}

export async function checkOperatorToken(config: Config, names: ServiceName[]): Promise<string> {
  const operator = await connectOperator(config);
  await operator.idp.post('/operator/apply', { body: { people: [], dryRun: true } });
  if (!names.includes('attendance')) return 'Accepted.';
  await operator.attendance.post('/operator/sync');
  return 'Accepted, and the attendance service reaches the identity provider.';
}
