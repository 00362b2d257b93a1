import type { Attendance, Item } from '@muster/api-client';
import { failureOf, type PortalContext } from '../../server/index.server.ts';

type Pass = Pick<Item<Attendance, '/presence', 'post'>, 'pass' | 'expiresAt'>;

const COOKIE = 'presence';

/** Trades a scanned code for a pass, which waits in a cookie for the punch. */
export async function keepScan(
  { attendance, cookies, clock }: PortalContext,
  code: string,
): Promise<void> {
  const { pass, expiresAt } = await attendance.post('/presence', { body: { code } });
  cookies.set(COOKIE, { pass, expiresAt }, Date.parse(expiresAt) - clock.now().getTime());
}

export function passOf({ cookies, clock }: PortalContext): string | undefined {
  const kept = cookies.get<Pass>(COOKIE);
  return kept && new Date(kept.expiresAt) > clock.now() ? kept.pass : undefined;
}

/** One scan serves one punch. It is kept through a challenge, and dropped once it is refused. */
export async function withPass(
  context: PortalContext,
  punch: (pass: string | undefined) => Promise<unknown>,
): Promise<void> {
  const pass = passOf(context);
  try {
    await punch(pass);
  } catch (error) {
    if (failureOf(error)?.code.startsWith('presence_')) context.cookies.delete(COOKIE);
    throw error;
  }
  if (pass) context.cookies.delete(COOKIE);
}
